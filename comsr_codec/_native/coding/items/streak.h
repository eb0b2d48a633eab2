/* The shortcut through repetitive data (spec/models.md, 5, A symbol). Where the match model has
 * been right many times running in the same context, one cheap decision, "right again?", stands
 * for the symbol. */
#pragma once

#include "../mixing/coder.h"
#include "../mixing/match.h"

enum { STREAK_BITS = 16, STREAK_MOST = 65535, STREAK_COUNT_MOST = 1 << 14 };

/* Lengths are binned by their bit length. A bin starts as if it had seen 32 guesses, half of one wrong. */
enum { STREAK_BINS = 17, MATCH_BINS = 16, PRIOR_HALVES = 64 };

typedef struct {
    uint16_t lengths[1 << STREAK_BITS];
    struct {
        uint16_t right, wrong;
    } outcomes[STREAK_BINS][MATCH_BINS]; /* by length of streak and of match */
} Streaks;

INLINE uint16_t *streak_of(Streaks *streaks, uint64_t context, uint32_t expected) {
    return &streaks->lengths[hash(context, expected) >> (64 - STREAK_BITS)];
}

INLINE bool streak_code(Streaks *streaks, Coder *coder, uint16_t length, const Match *match, bool right) {
    __typeof__(&streaks->outcomes[0][0]) outcome =
        &streaks->outcomes[bit_length(length)][MIN(bit_length(match->length), MATCH_BINS - 1)];
    uint32_t wrong =
        CERTAIN * (2u * outcome->wrong + 1) / (2u * (outcome->right + outcome->wrong) + PRIOR_HALVES);
    right = code_bit(coder, right, CERTAIN - 1 - (int)wrong);
    outcome->right += right;
    outcome->wrong += !right;
    if (outcome->right + outcome->wrong == STREAK_COUNT_MOST) outcome->right /= 2, outcome->wrong /= 2;
    return right;
}

INLINE void streak_learn(uint16_t *length, bool right) {
    *length = (uint16_t)(right ? MIN(*length + 1, STREAK_MOST) : 0);
}
