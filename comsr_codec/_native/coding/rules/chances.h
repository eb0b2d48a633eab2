/* Flags and numbers, each coded by the chances that those before it in the same context have shown.
 * As in coding/mixing/coder.h, one function serves both directions: it returns the value that was coded. */
#pragma once

#include "../mixing/coder.h"
#include "../mixing/logistic.h"

/* The chance of a 1 in 65536ths, less a half, so that all zeros is a fresh one. */
typedef struct {
    int16_t lean;
    uint16_t seen;
} Chance;

enum { SETTLED = 128, FURTHEST_LEAN = 32700 };

/* Moving 1 / (seen + 1.5) of the way towards each flag keeps a running mean. */
INLINE bool code_flag(Coder *coder, Chance *chance, bool flag) {
    flag = code_bit(coder, flag, 32768 + chance->lean);
    chance->lean +=
        (int16_t)(((2 * flag - 1) * FURTHEST_LEAN - chance->lean) * step_table[chance->seen] >> 15);
    chance->seen += chance->seen < SETTLED;
    return flag;
}

/* A number's bit length is coded in steps of three flags, of which 7 means "go on". Then come the bits
 * below its top one, of which a short number has the first two by their chances. */
enum { LENGTH_STEPS = 4, SHORT_NUMBER = 6 };

typedef struct {
    Chance lengths[LENGTH_STEPS][8], bits[SHORT_NUMBER + 1][4];
} Chances;

uint32_t code_value(Coder *coder, Chances *chances, uint64_t value);

/* Codes the low `count` bits of the value, each as likely to be 0 as 1. */
uint32_t code_raw_bits(Coder *coder, int count, uint64_t value);

INLINE uint32_t code_within(Coder *coder, Chances *chances, uint64_t value, uint64_t most) {
    uint32_t result = code_value(coder, chances, value);
    require(coder->job, result <= most, "a number in a rule table is out of range");
    return result;
}
