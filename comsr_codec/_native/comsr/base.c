/* ComSR_ful's base can hold far more rules than the block has items, so it is never
 * stored as a set. Supports are counted one antecedent at a time, written beside the
 * pairs of each window, and used once to sort that window's list. */
#include "base.h"

/* A stable radix sort by falling support. The pairs arrive ordered by X, then Y. */
static size_t sort_pairs(const uint32_t *supports, int distinct, Pair *out, uint64_t *scratch) {
    uint64_t *from = scratch, *to = scratch + WINDOW * WINDOW;
    size_t count = 0;
    uint32_t used_bits = 0;
    for (int x = 0; x < distinct; x++)
        for (int y = 0; y < distinct; y++) {
            uint32_t support = *supports++;
            from[count] = (uint64_t)support << 16 | (uint64_t)x << 8 | (uint64_t)y;
            count += support != 0;
            used_bits |= support;
        }
    for (int shift = 16; count > 1 && used_bits; shift += 6, used_bits >>= 6) {
        uint32_t starts[65] = {0};
        for (size_t i = 0; i < count; i++) starts[(~from[i] >> shift & 63) + 1]++;
        for (int digit = 0; digit < 64; digit++) starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++) to[starts[~from[i] >> shift & 63]++] = from[i];
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    for (size_t i = 0; i < count; i++) out[i] = (Pair){{(uint8_t)(from[i] >> 8), (uint8_t)from[i]}};
    return count;
}

/* Writes the supports of x's rules into the matrix of every listed window that has x. */
static void fill_supports(const Windows *windows, const Base *base, size_t x, const uint32_t *supports,
                          uint32_t *matrices) {
    const Index *index = &windows->index;
    for (uint32_t i = index->item_starts[x]; i < index->item_starts[x + 1]; i++) {
        Extent own = index->extents[index->by_item[i]];
        size_t w = own.sequence, distinct = windows->at[w].distinct;
        if (w < base->first || w >= base->end ||
            base->starts[w - base->first + 1] == base->starts[w - base->first])
            continue;
        const Extent *extents = window_extents(windows, w);
        uint32_t *of_x = matrices + base->starts[w - base->first] +
                         (index->by_item[i] - index->sequence_starts[w]) * distinct;
        for (size_t y = 0; y < distinct; y++)
            of_x[y] = own.first < extents[y].last ? supports[extents[y].item] : 0;
    }
}

Base base_list(Job *job, const Windows *windows, const Rules *given, size_t first, size_t end, size_t room,
               bool plain_too) {
    const Index *index = &windows->index;
    Base base = {.first = first, .end = first, .starts = NEW(job, size_t, end - first + 1)};
    bool *present = NEW(job, bool, index->alphabet_size);
    size_t cells = 0;
    for (; base.end < end && cells <= room; base.end++) {
        size_t distinct = windows->at[base.end].distinct;
        base.starts[base.end - first + 1] = cells +=
            plain_too || !windows->at[base.end].plain ? distinct * distinct : 0;
        for (size_t i = 0; i < distinct; i++) present[window_extents(windows, base.end)[i].item] = true;
    }
    uint32_t *matrices = NEW(job, uint32_t, cells);
    uint32_t *supports = NEW(job, uint32_t, index->alphabet_size),
             *found = NEW(job, uint32_t, index->alphabet_size);
    for (size_t x = 0, next = 0; x < index->alphabet_size; x++) {
        size_t count = !given && present[x] ? index_count_pairs(index, x, supports, found) : 0;
        for (; given && next < given->count && given->at[next]->items[0] == x; next++) {
            uint32_t y = (uint32_t)given->at[next]->items[1];
            require(job, y != x && !supports[y] && (uint32_t)given->at[next]->support, "a faulty 1x1 rule");
            supports[found[count++] = y] = (uint32_t)given->at[next]->support;
        }
        if (count) fill_supports(windows, &base, x, supports, matrices);
        base.rules += count;
        while (count) supports[found[--count]] = 0;
    }
    base.pairs = NEW(job, Pair, cells);
    uint64_t *scratch = NEW(job, uint64_t, 2 * WINDOW * WINDOW);
    for (size_t w = first, matrix = 0; w < base.end; w++) {
        size_t *start = &base.starts[w - first], next_matrix = start[1];
        start[1] =
            start[0] + sort_pairs(matrices + matrix, next_matrix > matrix ? windows->at[w].distinct : 0,
                                  base.pairs + start[0], scratch);
        matrix = next_matrix;
    }
    job_free(scratch);
    job_free(found);
    job_free(supports);
    job_free(matrices);
    job_free(present);
    return base;
}

void base_free(Base *base) {
    job_free(base->starts);
    job_free(base->pairs);
}
