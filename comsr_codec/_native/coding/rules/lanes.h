/* A block's symbols are divided into lanes of equal length, which are coded side by side, a symbol of each
 * in every round. Within one lane each step waits for the last and no branch can be predicted. Across
 * lanes the steps overlap, and a list of the lanes that have more to do takes the place of a branch. */
#pragma once

#include "conditions.h"

enum { MOST_LANES = 32 };

/* Ids are often given out in order of first appearance. So each lane expects a newcomer, which rules
 * call "a new item", and moves on from any id that is less than this far beyond it. */
enum { NEWCOMER_REACH = 64 };

typedef struct {
    Past pasts[MOST_LANES + 1];
    uint32_t symbols[MOST_LANES]; /* the last of each lane */
    uint32_t newcomers[MOST_LANES];
    size_t starts[MOST_LANES];
    size_t count, positions, rounds;
    const uint8_t *tags;
    uint16_t *echoes;
    uint32_t new_id;
    unsigned keep;
    int echo_shift;
    bool has_newcomers;
} Lanes;

/* There is a lane for each of `newcomers`, which is its first. The first lanes may have one symbol more. */
Lanes *lanes_new(Job *job, size_t positions, Numbers newcomers, const Order *order, unsigned keep,
                 size_t echo_shift);

INLINE size_t lanes_in_round(const Lanes *lanes, size_t round) {
    return MIN(lanes->count, lanes->positions - round * lanes->count);
}

/* Orders the ids by how often each is the last one. */
Order lanes_order(Job *job, Symbols symbols, size_t items, size_t lanes);

/* The processor cannot follow so many lanes through memory by itself. */
INLINE void lanes_prefetch(const Lanes *lanes, const uint32_t *symbols, size_t round) {
    enum { LINE = 16 };
    for (size_t lane = 0; round % LINE == 0 && round + LINE < lanes->rounds && lane < lanes->count; lane++)
        __builtin_prefetch(symbols + lanes->starts[lane] + round + LINE);
}

/* Moves the pasts on by the lanes' symbols. */
INLINE void lanes_take(Lanes *lanes, size_t count) {
    if (!lanes->keep) return;
    const uint8_t *tags = lanes->tags;
    uint16_t *echoes = lanes->echoes;
    int shift = lanes->echo_shift;
    if (lanes->keep & KEEP_AGES)
        for (size_t lane = 0; lane < count; lane++) {
            size_t tag = tags[id_of(lanes->symbols[lane])];
            ages_take(&lanes->pasts[lane], is_joined(lanes->symbols[lane]), tag);
            tags_take(&lanes->pasts[lane], tag);
        }
    else
        for (size_t lane = 0; lane < count; lane++) {
            count_up(&lanes->pasts[lane].facts[FACT_LENGTH]); /* the one age that is cheap alone */
            tags_take(&lanes->pasts[lane], tags[id_of(lanes->symbols[lane])]);
        }
    if (lanes->keep & KEEP_ECHO)
        for (size_t lane = 0; lane < count; lane++)
            echo_take(&lanes->pasts[lane], echoes, shift, id_of(lanes->symbols[lane]),
                      tags[id_of(lanes->symbols[lane])]);
}

INLINE void newcomer_take(uint32_t *newcomer, uint32_t id) {
    *newcomer = id - *newcomer < NEWCOMER_REACH ? id + 1 : *newcomer;
}

/* Each step down a tree waits for the last, so four lanes take their steps together. */
enum { ABREAST = 4, LATER_STEPS = 3 };

INLINE void walk_abreast(const Test *tests, const Past *pasts, const size_t *lanes, uint32_t *rules,
                         int steps) {
    size_t own[ABREAST];
    for (int i = 0; i < ABREAST; i++) own[i] = rules[lanes[i]];
    do
        for (int i = 0; i < ABREAST; i++) own[i] = half_of(tests, own[i], pasts + lanes[i]);
    while (--steps);
    for (int i = 0; i < ABREAST; i++) rules[lanes[i]] = (uint32_t)own[i];
}

/* Finds the rule that covers each lane's next symbol. All lanes take `steps` steps, enough for most.
 * `rules` has one spare at the end, which fills up the fours. */
INLINE void lanes_cover(const Lanes *lanes, size_t count, const Test *tests, int steps, uint32_t *rules) {
    for (size_t lane = 0; lane < MOST_LANES; lane++) rules[lane] = id_of(lanes->symbols[lane]);
    if (!lanes->keep) return;
    for (size_t lane = 0; lane < count; lane += ABREAST)
        walk_abreast(tests, lanes->pasts + lane, (const size_t[]){0, 1, 2, 3}, rules + lane, steps);
    size_t walking[MOST_LANES + ABREAST], left = 0;
    for (size_t lane = 0; lane < count; lane++) {
        walking[left] = lane;
        left += tests[rules[lane]].is_split;
    }
    while (left) {
        for (size_t i = 0; i < ABREAST; i++) walking[left + i] = MOST_LANES;
        for (size_t i = 0; i < left; i += ABREAST)
            walk_abreast(tests, lanes->pasts, walking + i, rules, LATER_STEPS);
        size_t kept = 0;
        for (size_t i = 0; i < left; i++) kept += tests[rules[walking[kept] = walking[i]]].is_split;
        left = kept;
    }
}
