#include "../../binding/kernel.h"
#include "../tables/table.h"
#include "rows.h"

KERNEL(log_rows, VIEW_ARGUMENTS, (size, consumed)(size, resume)(numbers, ends)(bytes, lines)) {
    View view = VIEW_OF(in);
    log_rows(job, &view, &out->ends, &out->lines);
    out->consumed = view.consumed;
    out->resume = view.resume;
}

/* `items` has one for each row that is an event. */
KERNEL(group_events, (numbers, cases)(numbers, items)(size, sequences), (symbols, symbols)) {
    uint32_t *events = NEW(job, uint32_t, in->cases.count);
    for (size_t i = 0; i < in->cases.count; i++) {
        require(job, in->cases.at[i] <= in->sequences, "a row has an unknown case");
        events[i] = (uint32_t)number_or_zero(in->items, i);
    }
    group_by_case(job, in->cases, events, in->sequences, &out->symbols);
}
