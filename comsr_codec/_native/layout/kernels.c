#include "../binding/kernel.h"
#include "lines.h"
#include "table.h"

CONSTANT(AT_LINE_START)
CONSTANT(IN_ODD_LINE)
CONSTANT(AFTER_ITEM)
CONSTANT(AFTER_NESTED_ITEM)

KERNEL(mask_trail_bytes, (bytes, text)(bytes, leads)(size, lowest), (bytes, masked)) {
    mask_trail_bytes(job, in->text, in->leads, (uint8_t)in->lowest, &out->masked);
}

CONSTANT(NO_LABEL)
CONSTANT(LABEL_FIRST)
CONSTANT(LABEL_LAST)

CONSTANT(SYNTAX_SPMF)
CONSTANT(SYNTAX_SEPARATED)
CONSTANT(SYNTAX_JSON)
CONSTANT(SYNTAX_VALUES)

KERNEL(lines_parse,
       VIEW_ARGUMENTS (size, syntax)(size, separator)(size, label_separator)(size, label_cell)
       (size, items_cell)(flag, brackets)(flag, comments)(bytes, header)(bytes, label_key)
       (bytes, items_key)(bytes, item_key),
       (size, consumed)(size, resume)(symbols, symbols)(strings, alphabet)(strings, labels)
       (numbers, places)(numbers, waits)(strings, gaps)) {
    View view = VIEW_OF(in);
    LineDialect dialect = {
        .syntax = (Syntax)in->syntax,
        .separator = (uint8_t)in->separator,
        .label_separator = (uint8_t)in->label_separator,
        .label_cell = in->label_cell,
        .items_cell = in->items_cell,
        .brackets = in->brackets,
        .comments = in->comments,
        .header = in->header,
        .label_key = in->label_key,
        .items_key = in->items_key,
        .item_key = in->item_key,
    };
    lines_parse(
        job, &view, &dialect,
        (ParsedLines){&out->symbols, &out->alphabet, &out->labels, &out->gaps, &out->places, &out->waits});
    out->consumed = view.consumed;
    out->resume = view.resume;
}

KERNEL(lines_render,
       (symbols, symbols)(strings, alphabet)(strings, labels)(numbers, places)(numbers, waits)
       (strings, gaps)(room, size),
       (room, text)) {
    Lines lines = {in->symbols, in->alphabet, in->labels, in->gaps, in->places, in->waits};
    lines_render(job, &lines, in->size.at, in->size.size);
    out->text = in->size;
}

KERNEL(lines_gap_contexts,
       (symbols, symbols)(numbers, places)(numbers, waits),
       (numbers, kinds)(numbers, items)) {
    Lines lines = {.symbols = in->symbols, .places = in->places, .waits = in->waits};
    lines_gap_contexts(job, &lines, &out->kinds, &out->items);
}

CONSTANT(MARK)
CONSTANT(CODE_CASE)
CONSTANT(CODE_EVENT)
CONSTANT(MAX_COLUMNS)

KERNEL(table_parse,
       VIEW_ARGUMENTS (size, syntax)(size, separator)(size, case_field)(size, event_field)
       (bytes, case_name)(bytes, event_name)(flag, doubled),
       (size, consumed)(size, resume)(symbols, symbols)(strings, alphabet)(strings, labels)(numbers, cases)
       (strings, skeletons)(strings_list, columns)(numbers, ends)(size, caseless)(size, eventless)) {
    View view = VIEW_OF(in);
    TableDialect dialect = {
        .syntax = (Syntax)in->syntax,
        .separator = (uint8_t)in->separator,
        .doubled = in->doubled,
        .case_field = (int)in->case_field - 1,
        .event_field = (int)in->event_field - 1,
        .case_name = in->case_name,
        .event_name = in->event_name,
    };
    out->columns.at = NEW(job, StringBuffer, MAX_COLUMNS);
    ParsedTable parsed = {&out->symbols,   &out->alphabet, &out->labels,   &out->skeletons, &out->cases,
                          out->columns.at, &out->ends,     &out->caseless, &out->eventless};
    out->columns.count = table_parse(job, &view, &dialect, parsed);
    out->consumed = view.consumed;
    out->resume = view.resume;
}

KERNEL(table_render,
       (strings, alphabet)(strings, labels)(numbers, cases)(numbers, events)(strings, skeletons)
       (strings_list, columns)(size, size),
       (bytes, text)) {
    Table table = {in->alphabet, in->labels,     in->skeletons,    in->cases,
                   in->events,   in->columns.at, in->columns.count};
    table_render(job, &table, in->size, &out->text);
}

KERNEL(table_events, (symbols, symbols)(numbers, cases), (numbers, events)) {
    table_events(job, in->symbols, in->cases, &out->events);
}

KERNEL(cells_from_events,
       (strings, alphabet)(strings, labels)(numbers, cases)(numbers, events),
       (strings, case_cells)(strings, event_cells)) {
    Table table = {.alphabet = in->alphabet, .labels = in->labels, .cases = in->cases, .events = in->events};
    cells_from_events(job, &table, &out->case_cells, &out->event_cells);
}

KERNEL(events_from_cells,
       (strings, case_cells)(strings, event_cells),
       (symbols, symbols)(strings, alphabet)(strings, labels)(numbers, cases)) {
    ParsedTable table = {
        .symbols = &out->symbols, .alphabet = &out->alphabet, .labels = &out->labels, .cases = &out->cases};
    events_from_cells(job, in->case_cells, in->event_cells, table);
}

KERNEL(interleaving_from_cases, (symbols, symbols)(numbers, cases), (numbers, turns)) {
    interleaving_from_cases(job, in->symbols, in->cases, &out->turns);
}

KERNEL(cases_from_interleaving, (symbols, symbols)(numbers, turns), (numbers, cases)) {
    cases_from_interleaving(job, in->symbols, in->turns, &out->cases);
}
