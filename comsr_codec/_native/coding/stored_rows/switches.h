/* Which sequence a row is an event of, as one or two values. */
#pragma once

#include "../rows/queues.h"

/* SWITCH_QUEUE + item is followed by a place in that item's queue, if more than one sequence waits there. */
enum { SWITCH_GOES_ON, SWITCH_NO_EVENT, SWITCH_FRESH, SWITCH_QUEUE };

/* `item` is 1 + that of the row before, or 0. */
INLINE size_t switch_context(uint32_t next_symbol, size_t item) {
    return next_symbol != END ? next_symbol & ~1u : 2 * item + 1;
}

/* A gap in a queue is closed if fewer stand behind it. Otherwise the oldest fills it. */
enum { MOST_MOVED = 256 };

/* Takes out the sequence that stands at `at`, and makes it the current one. */
INLINE void queues_leave(Queues *queues, Queue *queue, size_t at) {
    uint32_t *gap = &queue->sequences[at], sequence = *gap;
    size_t behind = queue->end - 1 - at;
    if (behind >= MOST_MOVED) queues->places[ *gap = queue->sequences[queue->oldest++]] = (uint32_t)at;
    else queue->end--, memmove(gap, gap + 1, behind * sizeof *gap);
    queues_switch(queues, sequence);
}
