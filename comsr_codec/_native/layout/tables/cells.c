#include "../../binding/kernel.h"
#include "../alphabet.h"
#include "table.h"

/* Between the sequences and two more columns: each row's label and item, both empty if it is no event. */
KERNEL(cells_from_events,
       (strings, alphabet)(strings, labels)(numbers, cases)(numbers, events),
       (strings, case_cells)(strings, event_cells)) {
    require(job, in->cases.count == in->events.count, "the number of rows is wrong");
    for (size_t row = 0; row < in->cases.count; row++) {
        uint64_t sequence = in->cases.at[row] - 1, item = (in->events.at[row] >> 1) - 1;
        bool is_event = sequence < in->labels.count && item < in->alphabet.count;
        strings_push(job, &out->case_cells, is_event ? string_at(in->labels, sequence) : (Bytes){0});
        strings_push(job, &out->event_cells, is_event ? string_at(in->alphabet, item) : (Bytes){0});
    }
}

KERNEL(events_from_cells,
       (strings, case_cells)(strings, event_cells),
       (symbols, symbols)(strings, alphabet)(strings, labels)(numbers, cases)) {
    require(job, in->case_cells.count == in->event_cells.count, "the number of rows is wrong");
    Interner labels = {0}, items = {0};
    uint64_t *cases = EXTEND(job, &out->cases, uint64_t, in->case_cells.count);
    uint32_t *events = NEW(job, uint32_t, in->case_cells.count), *next = events;
    for (size_t row = 0; row < in->case_cells.count; row++) {
        Bytes label = string_at(in->case_cells, row), item = string_at(in->event_cells, row);
        require(job, !label.size == !item.size, "a row has only one of a case and an event");
        cases[row] = label.size ? 1 + intern(job, &labels, label) : 0;
        if (item.size) *next++ = intern(job, &items, item);
    }
    group_by_case(job, (Numbers){cases, in->case_cells.count}, events, labels.count, &out->symbols);
    alphabet_sort(job, &items, &out->symbols, &out->alphabet);
    out->labels = labels.strings;
}
