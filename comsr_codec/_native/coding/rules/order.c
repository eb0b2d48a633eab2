#include "order.h"

Order order_new(Job *job, const uint32_t *counts, size_t items) {
    Order order = {items, counts, NEW(job, uint32_t, items + 2), NEW(job, uint32_t, items + 2),
                   NEW(job, uint8_t, items + 2)};
    uint32_t next[33] = {[32] = FIRST_TAG}; /* by bit length: the next rank */
    for (size_t id = 1; id <= items; id++) next[bit_length(counts[id] | 1) - 1]++;
    for (int length = 32; length--;) next[length] += next[length + 1];
    order.ranks[items + 1] = TAG_NONE;
    for (size_t id = 1; id <= items; id++) order.ranks[id] = next[bit_length(counts[id] | 1)]++;
    for (uint32_t id = 0; id <= items + 1; id++) {
        order.by_rank[order.ranks[id]] = id;
        order.tags[id] = (uint8_t)MIN(order.ranks[id], TAG_RARE);
    }
    return order;
}

/* An item's width is its count and the mean count, so that no range has very many items. */
uint8_t *order_ranges(Job *job, const Order *order, int bits) {
    uint8_t *ranges = NEW(job, uint8_t, order->items + 2);
    uint64_t total = 0, before = 0;
    for (size_t id = 1; id <= order->items; id++) total += order->counts[id];
    uint64_t mean = total / MAX(order->items, 1) + 1;
    total += mean * order->items;
    for (size_t id = 1, range = 1; id <= order->items; before += order->counts[id++] + mean) {
        while (range * total <= before << bits) range++;
        ranges[id] = (uint8_t)range;
    }
    return ranges;
}
