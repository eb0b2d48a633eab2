/* The two scales that predictions live on, in integers (spec/models.md, 1).
 *
 * A probability is that of a 1 bit, in 65536ths. A logit is ln(p / (1 - p)), in 256ths.
 * As in PAQ, `stretch` takes a probability to its logit and `squash` takes it back. */
#pragma once

#include "../../support/bits.h"

enum { CERTAIN = 65536, EVEN = 32768, LOGIT_ONE = 256, LOGIT_MAX = 12 * LOGIT_ONE - 1, LOG_TWO = 177 };

enum { STRETCH_SHIFT = 4 }; /* `stretch` ignores this many low bits of a probability */

#pragma GCC visibility push(hidden) /* spares each look-up a load of the table's address */
extern uint16_t squash_table[2 * LOGIT_MAX + 1];
extern int16_t stretch_table[CERTAIN >> STRETCH_SHIFT];
extern uint8_t log_table[256];
extern uint16_t step_table[256]; /* 1 / (n + 1.5), in 32768ths */
#pragma GCC visibility pop

INLINE int clamp_logit(int logit) { return clamp(logit, -LOGIT_MAX, LOGIT_MAX); }
INLINE int squash(int logit) { return squash_table[logit + LOGIT_MAX]; }
INLINE int stretch(int probability) { return stretch_table[probability >> STRETCH_SHIFT]; }

/* stretch(EVEN + offset), without the addition. */
INLINE int stretch_centred(int offset) {
    return (stretch_table + (EVEN >> STRETCH_SHIFT))[offset >> STRETCH_SHIFT];
}

/* What a prediction missed by, in 32768ths. */
INLINE int miss(int logit, int bit) { return ((bit << 16) - squash(logit)) >> 1; }

/* Moves a probability 1 / 2^shift of the way to `bit`. */
INLINE void adapt(uint16_t *probability, int bit, int shift) {
    *probability = (uint16_t)(*probability + (((-bit & 65535) - *probability) >> shift));
}

/* A learning rate that starts `span` * 2/3 above `floor` and decays with use. */
typedef struct {
    int floor, span, shift;
} Rate;

INLINE int rate_after(Rate rate, uint32_t uses) {
    return rate.floor + (rate.span * step_table[MIN(uses >> rate.shift, 255)] >> 15);
}

/* ln(value) in 256ths, for value >= 1. */
INLINE int logarithm(uint32_t value) {
    int zeros = __builtin_clz(value);
    return (31 - zeros) * LOG_TWO + log_table[((value << zeros) >> 23) - 256];
}

/* The logit of a 1 given the counts behind a 0 and a 1, each raised by `prior` quarters. */
INLINE int odds(uint32_t zero, uint32_t one, uint32_t prior) {
    return logarithm(4 * one + prior) - logarithm(4 * zero + prior);
}

/* 0, 1, 2, 3, 4-5, 6-7, 8-11, ... to 0, 1, 2, 3, 4, 5, 6, ..., below HALF_OCTAVES. */
enum { HALF_OCTAVES = 16 };

INLINE int half_octave(uint32_t value) {
    int length = bit_length(value);
    return value < 4 ? (int)value : MIN(2 * length - 2 + (int)(value >> (length - 2) & 1), HALF_OCTAVES - 1);
}
