/* Bit counting and hashing. The hash is part of the format: the models index by it. */
#pragma once

#include "job.h"

INLINE int bit_length(uint64_t value) { return value ? 64 - __builtin_clzll(value) : 0; }

INLINE int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* Eight bytes, the first lowest. */
INLINE uint64_t load_word(const uint8_t *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

INLINE void store_word(uint8_t *at, uint64_t word) {
    if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__) word = __builtin_bswap64(word);
    memcpy(at, &word, sizeof word);
}

/* Of a difference, taken as signed. */
INLINE uint64_t magnitude(uint64_t difference) { return difference >> 63 ? -difference : difference; }

#define GOLDEN UINT64_C(0x9E3779B97F4A7C15) /* 2^64 over the golden ratio */

/* Folds `value` into the running hash `state`. */
INLINE uint64_t hash(uint64_t state, uint64_t value) {
    uint64_t mixed = (state + value + 1) * GOLDEN;
    return mixed ^ (mixed >> 29);
}
