#include "../alphabet.h"
#include "table.h"

void cells_from_events(Job *job, const Table *table, StringBuffer *case_cells, StringBuffer *event_cells) {
    require(job, table->cases.count == table->events.count, "the number of rows is wrong");
    for (size_t row = 0; row < table->cases.count; row++) {
        uint64_t sequence = table->cases.at[row] - 1, item = (table->events.at[row] >> 1) - 1;
        bool is_event = sequence < table->labels.count && item < table->alphabet.count;
        strings_push(job, case_cells, is_event ? string_at(table->labels, sequence) : (Bytes){0});
        strings_push(job, event_cells, is_event ? string_at(table->alphabet, item) : (Bytes){0});
    }
}

void events_from_cells(Job *job, Strings case_cells, Strings event_cells, ParsedTable out) {
    require(job, case_cells.count == event_cells.count, "the number of rows is wrong");
    Interner labels = {0}, items = {0};
    uint64_t *cases = EXTEND(job, out.cases, uint64_t, case_cells.count);
    uint32_t *events = NEW(job, uint32_t, case_cells.count), *next = events;
    for (size_t row = 0; row < case_cells.count; row++) {
        Bytes label = string_at(case_cells, row), item = string_at(event_cells, row);
        require(job, !label.size == !item.size, "a row has only one of a case and an event");
        cases[row] = label.size ? 1 + intern(job, &labels, label) : 0;
        if (item.size) *next++ = intern(job, &items, item);
    }
    group_by_case(job, (Numbers){cases, case_cells.count}, events, labels.count, out.symbols);
    alphabet_sort(job, &items, out.symbols, out.alphabet);
    *out.labels = labels.strings;
}
