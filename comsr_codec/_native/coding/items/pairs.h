/* ComSR_ful's 1x1 rules, learnt while coding so that they need no table (spec/models.md, 5, Pairs).
 *
 * Every item x seen in this sequence has a weight for each decision of the tree: how much
 * x ==> y favours the items y on its 1 side. The weights are summed, as in a logistic
 * regression. A line holds a whole group of decisions, one to a lane. */
#pragma once

#include "../mixing/lanes.h"
#include "../mixing/logistic.h"

enum { MAX_PAIRS = 32, PAIR_STEP = 750, PAIR_DECAY_STEP = 12000, PAIR_DECAY_MOST = 32467 };

/* A weight is a logit in 2048ths. Its learning rate is 1 - decay. As in AdaGrad, decay grows with
 * the squares of the misses so far. */
typedef struct {
    Lanes weights, decay;
} PairLine;

typedef struct {
    PairLine *table, *lines[MAX_PAIRS];
    int shift, count;
    Lanes sums, misses;
} Pairs;

INLINE void pairs_init(Job *job, Pairs *pairs, int bits) {
    pairs->table = NEW(job, PairLine, (size_t)1 << bits);
    pairs->shift = 64 - bits;
}

INLINE void pairs_fetch(Pairs *pairs, const uint32_t *antecedents, int count, uint64_t group) {
    pairs->count = count;
    for (int i = 0; i < count; i++)
        __builtin_prefetch(pairs->lines[i] =
                               &pairs->table[hash(hash(0, antecedents[i]), group) >> pairs->shift]);
}

INLINE void pairs_open(Pairs *pairs) {
    Lanes sums = pairs->misses = lanes_fill(0);
    for (int i = 0; i < pairs->count; i++) sums = lanes_add(sums, pairs->lines[i]->weights);
    pairs->sums = sums;
}

INLINE int pairs_predict(const Pairs *pairs, int slot, int prior) {
    return clamp_logit(prior + (pairs->sums.at[slot] >> 3));
}

INLINE void pairs_note(Pairs *pairs, int slot, int logit, int bit) {
    pairs->misses.at[slot] = (int16_t)miss(logit, bit);
}

INLINE void pairs_close(Pairs *pairs) {
    Lanes step = lanes_scale(pairs->misses, lanes_fill(PAIR_STEP));
    Lanes squared_misses =
        lanes_scale(lanes_scale(pairs->misses, pairs->misses), lanes_fill(PAIR_DECAY_STEP));
    for (int i = 0; i < pairs->count; i++) {
        PairLine *line = pairs->lines[i];
        Lanes rate = lanes_subtract(lanes_fill(INT16_MAX), line->decay);
        Lanes more_decay = lanes_scale(lanes_scale(lanes_scale(rate, rate), rate), squared_misses);
        line->weights = lanes_add(line->weights, lanes_scale(step, rate));
        line->decay = lanes_min(lanes_add(line->decay, more_decay), lanes_fill(PAIR_DECAY_MOST));
    }
}
