/* Range asymmetric numeral systems (rANS), with a state of 40 bits that moves 16 bits at a time.
 *
 * The state's low 16 bits are a slot, and the entry that owns the slot is the one coded. Taking an entry
 * that has a quarter of the slots shrinks the state to a quarter: two bits. Whenever the state falls
 * below 2^24, a word of the stream tops it up. The encoder does the reverse, last symbol first. */
#pragma once

#include "routes.h"

enum { STATE_BYTES = 5, WORD_BYTES = 2, LEAST_STATE = 1 << 24 };

/* Writes downwards from *at. There must be room for a word, whether or not one is due. */
INLINE uint64_t ans_put(uint64_t state, uint8_t **at, Extent extent) {
    uint32_t frequency = frequency_of(extent);
    bool full = state >> 24 >= frequency;
    (*at)[-2] = (uint8_t)state, (*at)[-1] = (uint8_t)(state >> 8);
    *at -= WORD_BYTES * full;
    state >>= 16 * full;
    /* Two divisions of 32 bits are quicker than one of 64. */
    uint32_t high = (uint32_t)(state >> 8), low = high % frequency << 8 | (state & 255);
    return ((uint64_t)(high / frequency << 8 | low / frequency) << PRECISION) + low % frequency +
           (uint16_t)extent;
}

INLINE void ans_flush(uint64_t state, uint8_t **at, int bytes) {
    for (int i = bytes; i--;) *--*at = (uint8_t)(state >> 8 * i);
}

INLINE uint64_t ans_open(const uint8_t *at, int bytes) {
    uint64_t state = 0;
    for (int i = 0; i < bytes; i++) state |= (uint64_t)at[i] << 8 * i;
    return state;
}

/* Copies a stream's words. The room needs some to spare, since a word is read whether or not one is due. */
INLINE const uint16_t *ans_words(const uint8_t *at, size_t count, uint16_t *room) {
    for (size_t i = 0; i < count; i++) room[i] = (uint16_t)(at[2 * i] | at[2 * i + 1] << 8);
    return room;
}

/* `next` is the index of the next word. Whether one is due cannot be predicted, so there is no branch. */
INLINE uint64_t ans_take(uint64_t state, const uint16_t *words, size_t *next, const Entry *entry) {
    uint64_t high = state >> PRECISION;
    state = high * entry->span + high + ((uint32_t)(uint16_t)state - entry->start);
    uint64_t topped = state << 16 | words[*next];
    __asm__("" : "+r"(topped)); /* keeps the compiler from making a branch */
    *next += state < LEAST_STATE;
    return state < LEAST_STATE ? topped : state;
}

/* Finds a slot's entry at once. The slots are divided into equal parts, and for each part a list has a
 * guess: the first entry that may own a slot in it. The guesses lie, last first, just before a copy
 * of the entries. */
typedef struct {
    uint32_t entries; /* where they start, in guesses */
    uint32_t parts;
} Index;

typedef struct {
    Index *indexes; /* by list; a rule that has none has its range rule's */
    uint16_t *guesses;
} Finder;

Finder finder_new(Job *job, const Table *table);

INLINE const Entry *first_guess(Finder finder, size_t list, uint32_t slot) {
    const uint16_t *guesses = finder.guesses + finder.indexes[list].entries;
    return (const Entry *)guesses +
           guesses[~(ptrdiff_t)(slot * (uint64_t)finder.indexes[list].parts >> PRECISION)];
}

INLINE const Entry *owner(const Entry *guess, uint32_t slot) {
    while (__builtin_expect(slot - guess->start > guess->span, 0)) guess++;
    return guess;
}
