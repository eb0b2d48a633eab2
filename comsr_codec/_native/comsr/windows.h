/* Sequences divided into windows, the unit that is covered.
 *
 * A window is short enough that a set of its positions is a few machine words and
 * each of its distinct items has a one-byte local name. */
#pragma once

#include "rules.h"

enum { WINDOW = 256, WINDOW_WORDS = WINDOW / 64, NOWHERE = WINDOW };

typedef struct {
    uint64_t word[WINDOW_WORDS];
} Positions;

typedef struct {
    uint32_t sequence, offset; /* where it starts */
    uint32_t start;            /* the same, as an index of the symbols */
    uint16_t size, distinct, words;
    bool plain;     /* no item twice, and one item in every itemset */
    uint32_t masks; /* where its items' positions start in Windows.masks */
} Window;

typedef struct {
    Window *at;
    size_t count;
    Index index;      /* with windows for sequences; a window's extents are in item order */
    uint64_t *masks;  /* per window and local item, `words` words of positions */
    uint8_t *names;   /* by item and window, its local name; NULL where that table would be large */
    uint16_t *beyond; /* per symbol: the first position of the next itemset */
} Windows;

Windows windows_make(Job *job, Symbols symbols, size_t alphabet_size);

INLINE const Extent *window_extents(const Windows *windows, size_t w) {
    return windows->index.extents + windows->index.sequence_starts[w];
}

/* The local name of `item` in window w, or -1. */
INLINE int local_name(const Windows *windows, size_t w, uint64_t item) {
    const Extent *extents = window_extents(windows, w);
    int low = windows->names ? windows->names[item * windows->count + w] : 0;
    int count = windows->names ? 1 : windows->at[w].distinct;
    for (; count > 1; count -= count / 2) low += extents[low + count / 2].item <= item ? count / 2 : 0;
    return extents[low].item == item ? low : -1;
}

INLINE Positions all_positions(const Window *window) {
    Positions all = {{0}};
    for (int i = 0; i < window->words; i++) all.word[i] = ~(uint64_t)0 >> MAX(64 * (i + 1) - window->size, 0);
    return all;
}

/* The first of the `open` positions at or after `from` that holds the local item. */
INLINE int first_position(const Windows *windows, const Window *window, int local, const Positions *open,
                          int from) {
    const uint64_t *mask = windows->masks + window->masks + local * window->words;
    uint64_t allowed = ~(uint64_t)0 << from % 64;
    if (window->words == 1) {
        uint64_t bits = from < 64 ? mask[0] & open->word[0] & allowed : 0;
        return bits ? __builtin_ctzll(bits) : NOWHERE;
    }
    for (int i = from / 64; i < window->words; i++, allowed = ~(uint64_t)0) {
        uint64_t bits = mask[i] & open->word[i] & allowed;
        if (bits) return 64 * i + __builtin_ctzll(bits);
    }
    return NOWHERE;
}

INLINE void close_position(Positions *open, int position) {
    open->word[position / 64] &= ~((uint64_t)1 << position % 64);
}

/* Binds a rule of local items, leftmost first, among the open positions, and closes
 * them. Returns false, changing nothing, if the rule does not hold there. */
INLINE bool bind_rule(const Windows *windows, const Window *window, const uint8_t *locals, int antecedent,
                      int size, Positions *open, uint16_t *bound) {
    int complete = 0;
    for (int i = 0; i < size; i++) {
        int from = i < antecedent ? 0 : windows->beyond[window->start + complete];
        int position = first_position(windows, window, locals[i], open, from);
        if (position == NOWHERE) return false;
        bound[i] = (uint16_t)position;
        if (i < antecedent) complete = MAX(complete, position);
    }
    for (int i = 0; i < size; i++) close_position(open, bound[i]);
    return true;
}
