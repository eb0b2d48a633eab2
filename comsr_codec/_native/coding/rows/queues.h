/* The sequences that a row may be an event of, as both codings of rows keep them. spec/rows.md, 4.
 *
 * The sequences are known first, so each one that is under way waits with a known item. */
#pragma once

#include "../../support/arrays.h"

/* The sequences that joined one item's queue. How they leave it is up to the coding. */
typedef struct {
    uint32_t *sequences;
    uint32_t oldest, end, most;
} Queue;

typedef struct {
    Symbols symbols;
    uint32_t *next, *places; /* by sequence: its next symbol, and its place in that item's queue */
    size_t sequences, fresh; /* the first with items that has had no row */
    size_t current;          /* of the last event; it waits in no queue */
    size_t other_rows;       /* still to come that are no events */
    Queue *by_item;
} Queues;

INLINE uint32_t next_symbol(const Queues *queues, size_t sequence) {
    return sequence < queues->sequences ? queues->symbols.at[queues->next[sequence]] : END;
}

INLINE void queues_find_fresh(Queues *queues) {
    while (queues->fresh < queues->sequences && next_symbol(queues, queues->fresh) == END) queues->fresh++;
}

static inline Queues queues_new(Job *job, Symbols symbols, size_t alphabet_size, size_t rows) {
    Queues queues = {.symbols = symbols, .by_item = NEW(job, Queue, alphabet_size)};
    queues.next = symbols_starts(job, symbols, alphabet_size, &queues.sequences);
    require(job, rows + queues.sequences >= symbols.count, "an event has no row");
    queues.other_rows = rows + queues.sequences - symbols.count;
    queues.current = queues.sequences;
    queues.places = NEW(job, uint32_t, queues.sequences);
    for (size_t i = 0; i < symbols.count; i++)
        if (symbols.at[i] != END) queues.by_item[item_of(symbols.at[i])].most++;
    uint32_t *room = NEW(job, uint32_t, symbols.count);
    for (size_t item = 0; item < alphabet_size; room += queues.by_item[item++].most)
        queues.by_item[item].sequences = room;
    queues_find_fresh(&queues);
    return queues;
}

/* Returns the fresh sequence, which must exist, and finds the next. */
INLINE size_t queues_begin(Queues *queues) {
    size_t sequence = queues->fresh++;
    queues_find_fresh(queues);
    return sequence;
}

/* Makes another sequence the current one. The last joins its queue, if it has items left. */
INLINE void queues_switch(Queues *queues, size_t sequence) {
    uint32_t waiting = next_symbol(queues, queues->current);
    if (waiting != END) {
        Queue *queue = &queues->by_item[item_of(waiting)];
        queue->sequences[queues->places[queues->current] = queue->end++] = (uint32_t)queues->current;
    }
    queues->current = sequence;
}

/* Takes the current sequence's next item, which must exist. */
INLINE uint32_t queues_take(Queues *queues) {
    return item_of(queues->symbols.at[queues->next[queues->current]++]);
}
