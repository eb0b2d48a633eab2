/* Numbers distinct strings in order of first appearance. */
#pragma once

#include "arrays.h"

/* A string of up to seven bytes is its own key, so most look-ups compare one word. */
enum { SHORT_STRING = 7 };

/* A small table is kept emptier: a collision is a mispredicted branch. */
enum { SPARSE_UP_TO = 4096 };

typedef struct {
    uint64_t key;
    uint32_t number; /* 1 + the id; 0 in a free slot */
} InternSlot;

/* All zeros is an empty one. */
typedef struct {
    InternSlot *slots;
    size_t capacity, count;
    StringBuffer strings;
} Interner;

void interner_grow(Job *job, Interner *interner);
uint64_t long_string_key(Bytes string);

INLINE size_t intern_home(const Interner *interner, uint64_t key) {
    return (size_t)((key ^ key >> 32) * GOLDEN >> 32) & (interner->capacity - 1);
}

/* The `readable` bytes from the string's start, if eight or more, spare a loop over it. */
INLINE uint32_t intern_within(Job *job, Interner *interner, Bytes string, size_t readable) {
    uint64_t key = (uint64_t)string.size << 56;
    if (string.size > SHORT_STRING) key = long_string_key(string);
    else if (readable > SHORT_STRING) key |= load_word(string.at) & (((uint64_t)1 << 8 * string.size) - 1);
    else
        for (size_t i = 0; i < string.size; i++) key |= (uint64_t)string.at[i] << 8 * i;
    if ((interner->count < SPARSE_UP_TO ? 8 : 2) * interner->count >= interner->capacity)
        interner_grow(job, interner);
    for (size_t at = intern_home(interner, key);; at = (at + 1) & (interner->capacity - 1)) {
        InternSlot *slot = &interner->slots[at];
        if (!slot->number) {
            *slot = (InternSlot){key, (uint32_t)++interner->count};
            strings_push(job, &interner->strings, string);
            return slot->number - 1;
        }
        if (slot->key == key &&
            (string.size <= SHORT_STRING ||
             same_bytes(string, string_at(strings_view(&interner->strings), slot->number - 1))))
            return slot->number - 1;
    }
}

INLINE uint32_t intern(Job *job, Interner *interner, Bytes string) {
    return intern_within(job, interner, string, 0);
}
