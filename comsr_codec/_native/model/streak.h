/* The short cut through repetitive data. Where the match model has been right many times
 * running in the same context, one cheap decision, "right again?", stands for the symbol. */
#ifndef CSR_STREAK_H
#define CSR_STREAK_H

#include "coder.h"
#include "match.h"

enum { STREAK_BITS = 16, STREAK_MOST = 65535, STREAK_COUNT_MOST = 1 << 14 };

typedef struct {
    uint16_t lengths[1 << STREAK_BITS];
    struct {
        uint16_t right, wrong;
    } tallies[17][16]; /* by length of streak and of match */
} Streaks;

INLINE uint16_t *streak_of(Streaks *streaks, uint64_t context, uint32_t expected) {
    return &streaks->lengths[hash(context, expected) >> (64 - STREAK_BITS)];
}

INLINE bool streak_code(Streaks *streaks, Coder *coder, uint16_t length, const Match *match, bool right) {
    __typeof__(&streaks->tallies[0][0]) tally =
        &streaks->tallies[bit_length(length)][MIN(bit_length(match->length), 15)];
    uint32_t wrong = CERTAIN * (2u * tally->wrong + 1) / (2u * (tally->right + tally->wrong) + 64);
    right = code_bit(coder, right, CERTAIN - 1 - (int)wrong);
    tally->right += right;
    tally->wrong += !right;
    if (tally->right + tally->wrong == STREAK_COUNT_MOST) tally->right /= 2, tally->wrong /= 2;
    return right;
}

INLINE void streak_learn(uint16_t *length, bool right) {
    *length = (uint16_t)(right ? MIN(*length + 1, STREAK_MOST) : 0);
}

#endif
