#include "../../binding/kernel.h"
#include "table.h"

CONSTANT(MARK)
CONSTANT(CODE_CASE)
CONSTANT(CODE_EVENT)
CONSTANT(MAX_COLUMNS)

KERNEL(table_parse,
       VIEW_ARGUMENTS (size, syntax)(size, separator)(size, case_field)(size, event_field)
       (bytes, case_name)(bytes, event_name)(numbers, case_path)(numbers, event_path)(flag, doubled),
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
        .case_path = in->case_path,
        .event_path = in->event_path,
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

KERNEL(interleaving_from_cases, (symbols, symbols)(numbers, cases), (numbers, switches)) {
    interleaving_from_cases(job, in->symbols, in->cases, &out->switches);
}

KERNEL(cases_from_interleaving, (symbols, symbols)(numbers, switches), (numbers, cases)) {
    cases_from_interleaving(job, in->symbols, in->switches, &out->cases);
}
