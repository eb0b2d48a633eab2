/* Code lengths in integers, so that every machine makes the same choices. */
#pragma once

#include "../../support/bits.h"

typedef int64_t Length; /* in 256ths of a bit */
enum { BIT = 256, LOG_STEPS = 4096, LOG_POINT = 24 };

/* Filled on loading: log2(n) with LOG_POINT bits after the point, and n * log2(n). */
extern uint32_t LOGS[LOG_STEPS + 1], SMALL_MASSES[LOG_STEPS];

INLINE uint64_t fine_log(uint32_t n) {
    if (n < LOG_STEPS) return LOGS[n];
    int shift = bit_length(n) - bit_length(LOG_STEPS - 1);
    uint32_t step = n >> shift, rest = n - (step << shift);
    return ((uint64_t)shift << LOG_POINT) + LOGS[step] +
           ((uint64_t)(LOGS[step + 1] - LOGS[step]) * rest >> shift);
}

INLINE Length log_length(uint32_t n) { return (Length)(fine_log(n) * BIT >> LOG_POINT); }

/* n * log2(n). Coding n things by their own counts takes mass(n) less the masses of the counts. */
INLINE Length mass(uint32_t n) {
    return n < LOG_STEPS ? SMALL_MASSES[n] : (Length)(n * fine_log(n) / ((1 << LOG_POINT) / BIT));
}

/* The length of saying, for each of a + b things, which of the two sorts it is. */
INLINE Length telling_apart(uint32_t a, uint32_t b) { return mass(a + b) - mass(a) - mass(b); }
