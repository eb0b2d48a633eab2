/* What follows from how often each id is the last one: the ids' ranks, tags and ranges.
 *
 * An id is a symbol without its joined bit: 0 for END or the start of a sequence, else item + 1.
 * One more id, after the last item's, stands for a new item. */
#pragma once

#include "../../support/arrays.h"

INLINE uint32_t id_of(uint32_t symbol) { return symbol >> 1; }

enum {
    MOST_ITEMS = 1 << 20,
    MOST_POSITIONS = (1 << 26) - 1,
    MOST_RANGE_BITS = 7,
    MOST_RANGES = 1 << MOST_RANGE_BITS
};

/* Conditions know an id by its tag, which is its rank in a byte. */
enum { TAG_START, TAG_NONE, FIRST_TAG, TAG_RARE = 255, TAGS };

typedef struct {
    size_t items;
    const uint32_t *counts;
    uint32_t *ranks, *by_rank;
    uint8_t *tags;
} Order;

/* END and a new item come first, then the items by the falling bit length of their counts. */
Order order_new(Job *job, const uint32_t *counts, size_t items);

/* Divides the items into 2^bits ranges, numbered from 1, and returns each id's. Some may be empty. */
uint8_t *order_ranges(Job *job, const Order *order, int bits);

/* A 1x1 rule names its consequents in order of this key: the last id and the next few, then all by rank. */
enum { NEAR = 4 };

INLINE uint32_t key_of(const Order *order, uint32_t last, uint32_t symbol) {
    uint32_t id = id_of(symbol);
    return 2 * (id - last < NEAR ? id - last : NEAR + order->ranks[id]) + is_joined(symbol);
}
