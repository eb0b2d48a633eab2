/* A set of places in 0 .. size - 1 that finds a member's rank, and the member of a
 * rank, in logarithmic time: a Fenwick tree. */
#pragma once

#include "bits.h"

typedef struct {
    uint32_t *sums;
    size_t size, members;
} Ranks;

INLINE Ranks ranks_new(Job *job, size_t size, bool full) {
    Ranks ranks = {NEW(job, uint32_t, size + 1), size, full ? size : 0};
    for (size_t i = 1; full && i <= size; i++) ranks.sums[i] = (uint32_t)(i & -i);
    return ranks;
}

/* Adds (+1) or removes (-1) a place. */
INLINE void ranks_change(Ranks *ranks, size_t place, int change) {
    ranks->members += (size_t)change;
    for (size_t i = place + 1; i <= ranks->size; i += i & -i) ranks->sums[i] += (uint32_t)change;
}

/* The number of members below `place`. */
INLINE size_t ranks_below(const Ranks *ranks, size_t place) {
    size_t count = 0;
    for (; place; place &= place - 1) count += ranks->sums[place];
    return count;
}

INLINE size_t ranks_member(const Ranks *ranks, size_t rank) {
    size_t place = 0;
    for (size_t stride = (size_t)1 << bit_length(ranks->size); stride; stride /= 2)
        if (place + stride <= ranks->size && ranks->sums[place + stride] <= rank)
            rank -= ranks->sums[place += stride];
    return place;
}
