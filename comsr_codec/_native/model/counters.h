/* Adaptive counters under hashed contexts.
 *
 * Decisions come in groups of up to four, whose 15 nodes share one cache line per context,
 * a node to a lane, and learn together when the group ends. A node gives two logits: its
 * running mean, and what its last few bits have meant so far. */
#ifndef CSR_COUNTERS_H
#define CSR_COUNTERS_H

#include "lanes.h"
#include "logistic.h"

enum { GROUP_DEPTH = 4, MAX_CONTEXTS = 12, HISTORIES = 128, HISTORY_SHIFT = 7, CHECK_LANE = 15 };

/* A mean is a probability less one half. A state is HISTORIES * count + history, the history
 * being a 1 followed by the latest six bits or fewer. All zeros is an unused node. */
typedef struct {
    Lanes means, states;
} CounterLine;

/* A mean moves by about 1 / (count + 1.5): in 256ths by count, then in 4096ths by count / 16. */
static const uint8_t EARLY_STEPS[16] = {171, 102, 73, 57, 47, 39, 34, 30, 27, 24, 22, 20, 19, 18, 17, 0};
static const uint8_t LATE_STEPS[16] = {248, 164, 100, 72, 56, 46, 39, 34, 30, 27, 24, 22, 20, 19, 18, 16};

typedef struct {
    Lanes targets,
        starts; /* for the nodes decided in this group: the extreme to move to; the mean if unused */
    CounterLine *table, *lines[MAX_CONTEXTS];
    int shift;
    uint64_t keys[MAX_CONTEXTS];
    uint16_t meanings[MAX_CONTEXTS][HISTORIES];
} Counters;

INLINE int next_slot(int slot, int bit) { return 2 * slot + 1 + bit; }

INLINE void counters_init(Job *job, Counters *counters, int bits) {
    counters->table = NEW(job, CounterLine, (size_t)1 << bits);
    counters->shift = 64 - bits;
    for (int i = 0; i < MAX_CONTEXTS; i++)
        for (unsigned history = 0; history < HISTORIES; history++) {
            int ones = __builtin_popcount(history) - 1, length = bit_length(history) - 1;
            counters->meanings[i][history] =
                (uint16_t)(history ? CERTAIN * (5 * ones + 2) / (5 * length + 4) : EVEN);
        }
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

/* Writes two inputs per context. Returns which nodes have been used, the last in bit 0. */
INLINE unsigned counters_predict(const Counters *counters, int count, int slot, int32_t *inputs) {
    unsigned used = 0;
    UNROLLED for (int i = 0; i < count; i++) {
        const CounterLine *line = counters->lines[i];
        size_t history = line->states.at[slot] & (HISTORIES - 1);
        inputs[2 * i] = (stretch_table + EVEN / 16)[line->means.at[slot] >> 4];
        inputs[2 * i + 1] = stretch(counters->meanings[i][history]);
        used = 2 * used + (history != 0);
    }
    return used;
}

/* An unused node will start from `probability`, the whole model's own, and not from one half. */
INLINE void counters_note(Counters *counters, int count, int slot, int bit, int probability) {
    counters->targets.at[slot] = bit ? INT16_MAX : -INT16_MAX;
    counters->starts.at[slot] = (int16_t)(probability - EVEN);
    UNROLLED for (int i = 0; i < count; i++)
        adapt(&counters->meanings[i][counters->lines[i]->states.at[slot] & (HISTORIES - 1)], bit,
              HISTORY_SHIFT);
}

INLINE void counters_close(Counters *counters, int count) {
    Lanes zero = lanes_fill(0), one = lanes_fill(1), targets = counters->targets;
    Lanes idle = lanes_equal(targets, zero), bits = lanes_and(lanes_greater(targets, zero), one);
    Lanes starts = lanes_unless(idle, counters->starts), nudge = lanes_scale(targets, one);
    UNROLLED for (int i = 0; i < count; i++) {
        CounterLine *line = counters->lines[i];
        Lanes states = line->states, uses = lanes_right(states, 7),
              history = lanes_and(states, lanes_fill(HISTORIES - 1));
        Lanes step = lanes_max(lanes_left(lanes_look_up(EARLY_STEPS, lanes_min(uses, lanes_fill(15))), 7),
                               lanes_left(lanes_look_up(LATE_STEPS, lanes_right(uses, 4)), 3));
        step = lanes_unless(idle, step);
        Lanes means = lanes_add(line->means, lanes_and(lanes_equal(states, zero), starts));
        /* The nudge of one keeps small steps from rounding to nothing short of the extreme. */
        Lanes move = lanes_add(lanes_subtract(lanes_scale(targets, step), lanes_scale(means, step)), nudge);
        line->means = lanes_add(means, move);
        history = lanes_or(lanes_and(history, lanes_fill(HISTORIES / 2)),
                           lanes_and(lanes_left(lanes_max(history, one), 1), lanes_fill(HISTORIES - 1)));
        uses = lanes_and(lanes_add(states, lanes_fill(HISTORIES)), lanes_fill(-HISTORIES));
        line->states = lanes_choose(idle, states, lanes_or(uses, lanes_or(history, bits)));
    }
}

#endif
