/* The context model: adaptive counters in a hash table (spec/models.md, 3, Counters).
 *
 * Decisions come in groups of up to four. The 15 decisions that a group can reach each have a
 * slot, and a context keeps all 15 in one cache line, a slot to a lane, as lpaq does for a
 * nibble. A slot gives two predictions: its running mean, and its bit history looked up in an
 * adaptive map (PAQ's StateMap). The slots learn together when the group ends.
 *
 * For each group: fetch, open, then predict and note for each decision, then close. */
#pragma once

#include "lanes.h"
#include "logistic.h"

enum {
    GROUP_DEPTH = 4,
    MAX_CONTEXTS = 12,
    CHECK_LANE = 15, /* the lane of `means` that no slot needs holds the hash check */
    HISTORY_BITS = 7,
    HISTORIES = 1 << HISTORY_BITS,
    HISTORY_FULL = HISTORIES / 2, /* the leading 1 of a history that has all six bits */
    HISTORY_MAP_SHIFT = 7,
};

/* A mean is a probability less one half. A state is HISTORIES * uses + history, the history
 * being a 1 followed by the latest six bits or fewer. All zeros is an unused slot. */
typedef struct {
    Lanes means, states;
} CounterLine;

/* A mean moves by about 1 / (uses + 1.5): in 256ths by uses, then in 4096ths by uses / 16.
 * The shifts bring both to the 32768ths of lanes_scale, and the greater one applies. */
enum { STEP_BITS = 4, STEPS = 1 << STEP_BITS, EARLY_SHIFT = 7, LATE_SHIFT = 3 };
static const uint8_t EARLY_STEPS[STEPS] = {171, 102, 73, 57, 47, 39, 34, 30, 27, 24, 22, 20, 19, 18, 17, 0};
static const uint8_t LATE_STEPS[STEPS] = {248, 164, 100, 72, 56, 46, 39, 34, 30, 27, 24, 22, 20, 19, 18, 16};

typedef struct {
    Lanes targets; /* by slot: the extreme that its mean moves towards, or 0 if it was not decided */
    Lanes starts;  /* by slot: the mean to start from if it is unused */
    CounterLine *table, *lines[MAX_CONTEXTS];
    int shift; /* from a key to its place in the table */
    uint64_t keys[MAX_CONTEXTS];
    uint16_t history_map[MAX_CONTEXTS][HISTORIES]; /* the probability of a 1 after each bit history */
} Counters;

/* The share of ones in a bit history, with 2/5 of an observation added to either side. */
INLINE uint16_t history_prior(unsigned history) {
    enum { OBSERVATION = 5, PRIOR = 2 };
    int ones = __builtin_popcount(history) - 1, length = bit_length(history) - 1;
    return (uint16_t)(history ? CERTAIN * (OBSERVATION * ones + PRIOR) / (OBSERVATION * length + 2 * PRIOR)
                              : EVEN);
}

INLINE int next_slot(int slot, int bit) { return 2 * slot + 1 + bit; }

INLINE void counters_init(Job *job, Counters *counters, int bits) {
    counters->table = NEW_TABLE(job, CounterLine, bits);
    counters->shift = 64 - bits;
    for (int i = 0; i < MAX_CONTEXTS; i++)
        for (unsigned history = 0; history < HISTORIES; history++)
            counters->history_map[i][history] = history_prior(history);
}

/* Starts the memory reads for a group; counters_open ends them. Do other work between. */
INLINE void counters_fetch(Counters *counters, const uint64_t *contexts, int count, uint64_t group) {
    UNROLLED for (int i = 0; i < count; i++) {
        size_t home = (counters->keys[i] = hash(contexts[i], group)) >> counters->shift;
        __builtin_prefetch(&counters->table[home]);
        __builtin_prefetch(&counters->table[home ^ 1]);
    }
}

/* A context has two lines to choose from, and takes over the less used if neither is its own. */
INLINE void counters_open(Counters *counters, int count) {
    counters->targets = lanes_fill(0);
    UNROLLED for (int i = 0; i < count; i++) {
        size_t home = counters->keys[i] >> counters->shift;
        int16_t check = (int16_t)counters->keys[i];
        CounterLine *line = &counters->table[home], *other = &counters->table[home ^ 1];
        if (line->means.at[CHECK_LANE] != check) {
            if (other->means.at[CHECK_LANE] == check || other->states.at[0] < line->states.at[0])
                line = other;
            if (line->means.at[CHECK_LANE] != check) {
                line->means = line->states = lanes_fill(0);
                line->means.at[CHECK_LANE] = check;
            }
        }
        counters->lines[i] = line;
    }
}

/* Writes two inputs per context. Returns a bit per context, set if its slot has been used,
 * with the last context in bit 0. */
INLINE unsigned counters_predict(const Counters *counters, int count, int slot, int32_t *inputs) {
    unsigned used = 0;
    UNROLLED for (int i = 0; i < count; i++) {
        const CounterLine *line = counters->lines[i];
        size_t history = line->states.at[slot] & (HISTORIES - 1);
        inputs[2 * i] = stretch_centred(line->means.at[slot]);
        inputs[2 * i + 1] = stretch(counters->history_map[i][history]);
        used = 2 * used + (history != 0);
    }
    return used;
}

/* An unused slot will start from `probability`, the whole model's own, and not from one half. */
INLINE void counters_note(Counters *counters, int count, int slot, int bit, int probability) {
    counters->targets.at[slot] = bit ? INT16_MAX : -INT16_MAX;
    counters->starts.at[slot] = (int16_t)(probability - EVEN);
    UNROLLED for (int i = 0; i < count; i++)
        adapt(&counters->history_map[i][counters->lines[i]->states.at[slot] & (HISTORIES - 1)], bit,
              HISTORY_MAP_SHIFT);
}

/* Updates the mean, history and uses of every noted slot. lanes_add saturates, so uses stop at 255. */
INLINE void counters_close(Counters *counters, int count) {
    Lanes zero = lanes_fill(0), one = lanes_fill(1), targets = counters->targets;
    Lanes idle = lanes_equal(targets, zero), bits = lanes_and(lanes_greater(targets, zero), one);
    Lanes starts = lanes_unless(idle, counters->starts), nudge = lanes_scale(targets, one);
    UNROLLED for (int i = 0; i < count; i++) {
        CounterLine *line = counters->lines[i];
        Lanes states = line->states, uses = lanes_right(states, HISTORY_BITS),
              history = lanes_and(states, lanes_fill(HISTORIES - 1));
        Lanes step = lanes_max(
            lanes_left(lanes_look_up(EARLY_STEPS, lanes_min(uses, lanes_fill(STEPS - 1))), EARLY_SHIFT),
            lanes_left(lanes_look_up(LATE_STEPS, lanes_right(uses, STEP_BITS)), LATE_SHIFT));
        step = lanes_unless(idle, step);
        Lanes means = lanes_add(line->means, lanes_and(lanes_equal(states, zero), starts));
        /* The nudge of one keeps small steps from rounding to nothing short of the extreme. */
        Lanes move = lanes_add(lanes_subtract(lanes_scale(targets, step), lanes_scale(means, step)), nudge);
        line->means = lanes_add(means, move);
        history = lanes_or(lanes_and(history, lanes_fill(HISTORY_FULL)),
                           lanes_and(lanes_left(lanes_max(history, one), 1), lanes_fill(HISTORIES - 1)));
        uses = lanes_and(lanes_add(states, lanes_fill(HISTORIES)), lanes_fill(-HISTORIES));
        line->states = lanes_choose(idle, states, lanes_or(uses, lanes_or(history, bits)));
    }
}
