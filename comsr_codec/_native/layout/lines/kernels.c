#include "../../binding/kernel.h"
#include "lines.h"

CONSTANT(NO_LABEL)
CONSTANT(LABEL_FIRST)
CONSTANT(LABEL_LAST)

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
