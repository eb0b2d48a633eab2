#include "../../binding/kernel.h"
#include "lines.h"

CONSTANT(NO_LABEL)
CONSTANT(LABEL_FIRST)
CONSTANT(LABEL_LAST)

KERNEL(lines_parse,
       VIEW_ARGUMENTS (size, syntax)(size, separator)(size, label_separator)(size, label_cell)
       (size, items_cell)(flag, brackets)(flag, comments)(bytes, header)(numbers, label_key)
       (numbers, items_key)(numbers, item_key),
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
