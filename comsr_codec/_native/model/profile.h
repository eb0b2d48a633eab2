/* Which parts of the item model each level uses. All of it is format. */
#ifndef CSR_PROFILE_H
#define CSR_PROFILE_H

#include "counters.h"
#include "past.h"

/* What a mixer picks its row of weights by. */
typedef enum { BY_CONTEXTS, BY_NODE, BY_DEPTH, BY_MATCH, BY_ECHOES, SELECTORS } Selector;

typedef struct {
    int context_count, orders; /* the first `orders` contexts are rising orders */
    Context contexts[MAX_CONTEXTS];
    int counter_bits;         /* at most 2^this lines */
    int pairs, pair_bits;     /* recent items that act as antecedents */
    int width, seen_features; /* the network's hidden units, in sixteens; recent items that it sees */
    int echoes, echo_depth;   /* banks of sixteen; appearances of an item that are searched */
    bool thorough;            /* the further masses, a second match, and more from the echoes */
    int streak, sure_match;   /* the short cut is taken from either length on */
    int good_enough;          /* mixers and network learn nothing from a smaller miss */
    int mixer_count;
    Selector selectors[SELECTORS];
    Rate rate;
} Profile;

/* Traces repeat long runs of few items, which high orders catch. Click streams and the like
 * seldom repeat three items running; there the time goes to the parts that generalise.
 * At `default`, echoes are kept for sparse data, where each item has few appearances. */

static const Profile DEFAULT_TRACES = {
    .context_count = 4,
    .orders = 2,
    .contexts = {ORDER_2, ORDER_4, MULTISET, PREFIX},
    .counter_bits = 16,
    .pairs = 0,
    .pair_bits = 0,
    .width = 1,
    .seen_features = 2,
    .echoes = 0,
    .echo_depth = 0,
    .thorough = false,
    .streak = 48,
    .sure_match = 128,
    .good_enough = 400,
    .mixer_count = 1,
    .selectors = {BY_CONTEXTS},
    .rate = {.floor = 600, .span = 12000, .shift = 9},
};

static const Profile DEFAULT_CLICKS = {
    .context_count = 1,
    .orders = 1,
    .contexts = {ORDER_1},
    .counter_bits = 15,
    .pairs = 7,
    .pair_bits = 16,
    .width = 0,
    .seen_features = 0,
    .echoes = 0,
    .echo_depth = 0,
    .thorough = false,
    .streak = 32,
    .sure_match = 32,
    .good_enough = 0,
    .mixer_count = 1,
    .selectors = {BY_DEPTH},
    .rate = {.floor = 1400, .span = 12000, .shift = 10},
};

static const Profile DEFAULT_SPARSE = {
    .context_count = 2,
    .orders = 2,
    .contexts = {ORDER_1, ORDER_2},
    .counter_bits = 16,
    .pairs = 0,
    .pair_bits = 0,
    .width = 2,
    .seen_features = 3,
    .echoes = 1,
    .echo_depth = 6,
    .thorough = false,
    .streak = 32,
    .sure_match = 64,
    .good_enough = 800,
    .mixer_count = 1,
    .selectors = {BY_DEPTH},
    .rate = {.floor = 1400, .span = 12000, .shift = 10},
};

static const Profile BEST_TRACES = {
    .context_count = 11,
    .orders = 6,
    .contexts = {ORDER_1, ORDER_2, ORDER_3, ORDER_4, ORDER_6, ORDER_12, PREFIX, MULTISET, LOCAL_1, LOCAL_2,
                 SET_AND_LAST},
    .counter_bits = 19,
    .pairs = 4,
    .pair_bits = 16,
    .width = 8,
    .seen_features = 6,
    .echoes = 2,
    .echo_depth = 16,
    .thorough = true,
    .streak = 256,
    .sure_match = 1024,
    .good_enough = 100,
    .mixer_count = 4,
    .selectors = {BY_CONTEXTS, BY_NODE, BY_DEPTH, BY_MATCH},
    .rate = {.floor = 600, .span = 12000, .shift = 9},
};

static const Profile BEST_CLICKS = {
    .context_count = 4,
    .orders = 2,
    .contexts = {ORDER_1, ORDER_2, MULTISET, RECENT_3},
    .counter_bits = 18,
    .pairs = 20,
    .pair_bits = 17,
    .width = 8,
    .seen_features = 8,
    .echoes = 3,
    .echo_depth = 24,
    .thorough = true,
    .streak = 256,
    .sure_match = 1024,
    .good_enough = 100,
    .mixer_count = 3,
    .selectors = {BY_NODE, BY_DEPTH, BY_ECHOES},
    .rate = {.floor = 1000, .span = 12000, .shift = 9},
};

static const Profile *const PROFILES[] = {&DEFAULT_TRACES, &DEFAULT_CLICKS, &DEFAULT_SPARSE, &BEST_TRACES,
                                          &BEST_CLICKS};

#endif
