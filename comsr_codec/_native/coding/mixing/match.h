/* The match model (spec/models.md, 3, Match): finds where the last few symbols occurred before,
 * and expects what followed there. It outlives a few wrong guesses, since logs repeat with
 * small changes. Its input to a mixer is the expected bit, weighted by how often a match of
 * this length and with these recent misses has been right.
 *
 * For each symbol: set `alive` if `at` is not 0; predict, learn and update `alive` for each
 * decision; then advance. */
#pragma once

#include "logistic.h"

enum {
    MATCH_VERIFIED = 32, /* a candidate is compared backwards for at most this many symbols */
    MATCH_MISSES = 4,    /* a match is dropped with more wrong guesses than this in its last eight */
    MATCH_SHIFT = 6,
    MISS_PATTERNS = 8, /* of the last three guesses */
    MATCH_STATES = HALF_OCTAVES * MISS_PATTERNS,
    MATCH_DEPTHS = 4,
};

typedef struct {
    uint32_t *latest; /* by hash of a context: the position after its last occurrence */
    int shift;
    uint32_t at;                                         /* of the expected symbol; 0 for no match */
    uint32_t length;                                     /* symbols matched since the last miss */
    uint8_t misses;                                      /* a bit for each of the last eight guesses */
    uint16_t trust[MATCH_STATES][MATCH_DEPTHS], *in_use; /* the probability that the expected bit comes */
    bool alive; /* the decisions so far agree with the expected symbol */
    int expected;
} Match;

INLINE void match_init(Job *job, Match *match, size_t count) {
    int bits = clamp(bit_length(count), 8, 18);
    match->latest = NEW(job, uint32_t, (size_t)1 << bits);
    match->shift = 64 - bits;
    for (int state = 0; state < MATCH_STATES; state++)
        for (int depth = 0; depth < MATCH_DEPTHS; depth++) match->trust[state][depth] = CERTAIN / 4 * 3;
}

INLINE int match_state(const Match *match) {
    return half_octave(match->length) * MISS_PATTERNS + (match->misses & (MISS_PATTERNS - 1));
}

INLINE int match_predict(Match *match, int expected, int depth) {
    match->expected = expected;
    match->in_use = &match->trust[match_state(match)][MIN(depth, MATCH_DEPTHS - 1)];
    return match->alive * (2 * expected - 1) * stretch(*match->in_use);
}

INLINE void match_learn(Match *match, int bit) {
    if (match->alive) adapt(match->in_use, bit == match->expected, MATCH_SHIFT);
}

/* After history[count - 1] has come. `key` is a hash of the last `order` symbols.
 * An `eager` match always moves to the latest occurrence; any other stays while it is right. */
INLINE void match_advance(Match *match, const uint32_t *history, uint32_t count, uint64_t key, uint32_t order,
                          bool eager) {
    if (match->at) {
        bool right = history[match->at] == history[count - 1];
        match->misses = (uint8_t)(match->misses << 1 | !right);
        match->length = right ? match->length + 1 : 0;
        match->at = __builtin_popcount(match->misses) > MATCH_MISSES ? 0 : match->at + 1;
    }
    uint32_t *latest = &match->latest[key >> match->shift];
    if ((eager || match->length < order) && *latest != match->at) {
        uint32_t length = 0, most = MIN(*latest, MATCH_VERIFIED);
        while (length < most && history[*latest - 1 - length] == history[count - 1 - length]) length++;
        if (length >= order) match->at = *latest, match->length = length, match->misses = 0;
    }
    *latest = count;
}
