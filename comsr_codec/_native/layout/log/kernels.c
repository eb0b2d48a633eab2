#include "../../binding/kernel.h"
#include "../tables/table.h"
#include "rows.h"

KERNEL(log_rows, VIEW_ARGUMENTS(flag, is_document)(numbers, path),
       (size, consumed)(size, resume)(numbers, ends)(strings, rows)) {
    View view = VIEW_OF(in);
    RowList list = {job, &view, &out->ends, &out->rows};
    buffer_reserve(job, &out->rows.data, view.text.size);
    if (in->is_document) record_rows(list, in->path);
    else line_rows(list);
    out->consumed = view.consumed;
    out->resume = view.resume;
}

/* A row that is an event has the item at the place that `masks` gives. */
KERNEL(group_events, (numbers, cases)(numbers, masks)(numbers, items)(size, sequences), (symbols, symbols)) {
    uint32_t *events = NEW(job, uint32_t, in->cases.count), *next = events;
    for (size_t i = 0; i < in->cases.count; i++) {
        require(job, in->cases.at[i] <= in->sequences, "a row has an unknown case");
        if (in->cases.at[i]) *next++ = (uint32_t)number_or_zero(in->items, number_or_zero(in->masks, i));
    }
    group_by_case(job, in->cases, events, in->sequences, &out->symbols);
}
