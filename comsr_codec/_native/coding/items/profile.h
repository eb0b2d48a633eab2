/* The profiles: which parts of the item model a block uses (spec/models.md, 5, Profiles).
 * Every value here is format, and changing one makes old archives unreadable. */
#pragma once

#include "../mixing/counters.h"
#include "past.h"

/* What a mixer picks its set of weights by. */
typedef enum { BY_CONTEXTS, BY_NODE, BY_DEPTH, BY_MATCH, BY_ECHOES, SELECTORS } Selector;

typedef struct {
    int context_count;
    int order_count; /* this many of the contexts, the first, are rising orders */
    Context contexts[MAX_CONTEXTS];
    int counter_bits;       /* at most 2^this counter lines */
    int pairs;              /* recent items that act as antecedents */
    int pair_bits;          /* at most 2^this pair lines */
    int width;              /* the network's hidden units, in sixteens */
    int seen_features;      /* recent items that the network sees */
    int echo_banks;         /* echoes, in sixteens */
    int echo_search;        /* earlier appearances of an item that are tried as echoes */
    bool extra_inputs;      /* a second match, both APMs, and more inputs from the tree and the echoes */
    int streak, sure_match; /* the shortcut of streak.h is taken from either length on */
    int min_miss;           /* mixers and network skip learning from a smaller miss, to save time */
    int mixer_count;
    Selector selectors[SELECTORS];
    Rate mixer_rate;
} Profile;

/* Traces repeat long runs of few items, which high orders catch. Click streams and the like
 * seldom repeat three items running; there the time goes to the parts that generalise.
 * At `default`, echoes are kept for sparse data, where each item has few appearances. */

static const Profile DEFAULT_TRACES = {
    .context_count = 4,
    .order_count = 2,
    .contexts = {ORDER_2, ORDER_4, MULTISET, PREFIX},
    .counter_bits = 16,
    .pairs = 0,
    .pair_bits = 0,
    .width = 1,
    .seen_features = 2,
    .echo_banks = 0,
    .echo_search = 0,
    .extra_inputs = false,
    .streak = 48,
    .sure_match = 128,
    .min_miss = 400,
    .mixer_count = 1,
    .selectors = {BY_CONTEXTS},
    .mixer_rate = {.floor = 600, .span = 12000, .shift = 9},
};

static const Profile DEFAULT_CLICKS = {
    .context_count = 1,
    .order_count = 1,
    .contexts = {ORDER_1},
    .counter_bits = 15,
    .pairs = 7,
    .pair_bits = 16,
    .width = 0,
    .seen_features = 0,
    .echo_banks = 0,
    .echo_search = 0,
    .extra_inputs = false,
    .streak = 32,
    .sure_match = 32,
    .min_miss = 0,
    .mixer_count = 1,
    .selectors = {BY_DEPTH},
    .mixer_rate = {.floor = 1400, .span = 12000, .shift = 10},
};

static const Profile DEFAULT_SPARSE = {
    .context_count = 2,
    .order_count = 2,
    .contexts = {ORDER_1, ORDER_2},
    .counter_bits = 16,
    .pairs = 0,
    .pair_bits = 0,
    .width = 2,
    .seen_features = 3,
    .echo_banks = 1,
    .echo_search = 6,
    .extra_inputs = false,
    .streak = 32,
    .sure_match = 64,
    .min_miss = 800,
    .mixer_count = 1,
    .selectors = {BY_DEPTH},
    .mixer_rate = {.floor = 1400, .span = 12000, .shift = 10},
};

static const Profile BEST_TRACES = {
    .context_count = 11,
    .order_count = 6,
    .contexts = {ORDER_1, ORDER_2, ORDER_3, ORDER_4, ORDER_6, ORDER_12, PREFIX, MULTISET, LOCAL_1, LOCAL_2,
                 SET_AND_LAST},
    .counter_bits = 19,
    .pairs = 4,
    .pair_bits = 16,
    .width = 8,
    .seen_features = 6,
    .echo_banks = 2,
    .echo_search = 16,
    .extra_inputs = true,
    .streak = 256,
    .sure_match = 1024,
    .min_miss = 100,
    .mixer_count = 4,
    .selectors = {BY_CONTEXTS, BY_NODE, BY_DEPTH, BY_MATCH},
    .mixer_rate = {.floor = 600, .span = 12000, .shift = 9},
};

static const Profile BEST_CLICKS = {
    .context_count = 4,
    .order_count = 2,
    .contexts = {ORDER_1, ORDER_2, MULTISET, RECENT_3},
    .counter_bits = 18,
    .pairs = 20,
    .pair_bits = 17,
    .width = 8,
    .seen_features = 8,
    .echo_banks = 3,
    .echo_search = 24,
    .extra_inputs = true,
    .streak = 256,
    .sure_match = 1024,
    .min_miss = 100,
    .mixer_count = 3,
    .selectors = {BY_NODE, BY_DEPTH, BY_ECHOES},
    .mixer_rate = {.floor = 1000, .span = 12000, .shift = 9},
};

static const Profile *const PROFILES[] = {&DEFAULT_TRACES, &DEFAULT_CLICKS, &DEFAULT_SPARSE, &BEST_TRACES,
                                          &BEST_CLICKS};
