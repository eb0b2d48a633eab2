/* The item model's state, and one binary decision: gather every part's logit, mix, code, learn
 * (spec/models.md, 5, A decision). items.h has the overview. */
#pragma once

#include "../mixing/mixer.h"
#include "echoes.h"
#include "network.h"
#include "pairs.h"
#include "profile.h"
#include "streak.h"

enum { MAX_INPUTS = 2 * MAX_CONTEXTS + 16, WEIGHT_SETS = 1024, BIAS = LOGIT_ONE / 2 };
enum { TREE_INPUTS = 2, EXTRA_INPUTS = 7, EXTRA_ECHO_INPUTS = 2, FINAL_INPUTS = 8 };
enum { MAX_MATCHES = 2, LONG_MATCH = 12, SHORT_MATCH = 4 }; /* the symbols that each must share */
enum { QUICK_SHIFT = 3, SLOW_SHIFT = 6, RISING_SHIFT = 6 };

/* What `odds` adds to either side's count, in quarters. */
enum { REMAINING_PRIOR = 1, OCCURRED_PRIOR = 2 };

/* The dimensions of rising_apm, after the question and with the side. Its last is a logit in
 * bins of a quarter, and a logit of 0 falls in UNSEEN_ZERO_BIN or RISE_ZERO_BIN. */
enum { RISING_POSITIONS = 4, RISING_DEPTHS = 8, RISING_BINS = 32 };
enum { BIN_SHIFT = 6, UNSEEN_ZERO_BIN = 16, RISE_ZERO_BIN = 8 };

/* The number of values of each thing that a mixer's weight set is picked by. */
enum {
    SET_ORDERS = 8, /* how many of the order contexts have been seen before */
    SET_USED = 16,  /* which of the last four contexts have */
    SET_DEPTHS = 16,
    SET_LENGTHS = 8,    /* the bit length of the long match's length */
    SET_AGREEMENTS = 3, /* the short match is not alive, is alive, or contradicts the long one */
};

static const Rate FINAL_RATE = {.floor = 400, .span = 4500, .shift = 11};

/* What is being asked. In a block with itemsets, "is it joined?" comes before each leaf. */
typedef enum { ASK_LEAF, ASK_JOINED_LEAF, ASK_JOINED } Question;
enum { LEAF_QUESTIONS = 2, QUESTIONS = 3 };

/* Where the sequence's last item lies, seen from the node in hand. */
typedef enum { ELSEWHERE, ON_ZERO_SIDE, ON_ONE_SIDE } Side;
enum { SIDES = 3 };

typedef struct {
    Coder coder;
    bool itemsets;
    Past past;
    Tree tree;
    Counters counters;
    Pairs pairs;
    Network network;
    Echoes echoes;
    Match matches[MAX_MATCHES]; /* the long one, then the short one */
    Streaks streaks;
    uint16_t rising_apm[LEAF_QUESTIONS][RISING_POSITIONS][SIDES][RISING_DEPTHS][RISING_BINS];
    Mixer mixers[SELECTORS], final;
} Model;

typedef struct {
    Question question;
    int32_t index; /* of the node, or ~answer once the walk is over */
    Node *node;
    int depth, slot;
    Side side;
    int expected[MAX_MATCHES]; /* the bit, by each match */
} Decision;

INLINE int match_count(const Profile *profile) { return 1 + profile->extra_inputs; }

INLINE int input_count(const Profile *profile) {
    return 2 * profile->context_count + TREE_INPUTS + EXTRA_INPUTS * profile->extra_inputs +
           match_count(profile) + !!profile->width + !!profile->pairs +
           (profile->echo_banks ? 1 + EXTRA_ECHO_INPUTS * profile->extra_inputs : 0);
}

/* Many files list items in rising order, and this adaptive probability map learns whether this
 * one does. It maps the odds among the items greater than the last to how often a 1 has followed
 * such odds, at this position in an itemset. Off the last item's path, it maps `unseen`. */
INLINE uint16_t *rising_entry(Model *model, const Decision *decision, int unseen, int rise) {
    int bin = decision->side == ON_ONE_SIDE    ? RISING_BINS - 1
              : decision->side == ON_ZERO_SIDE ? (rise >> BIN_SHIFT) + RISE_ZERO_BIN
                                               : (unseen >> BIN_SHIFT) + UNSEEN_ZERO_BIN;
    return &model->rising_apm[decision->question == ASK_JOINED_LEAF]
                             [MIN(model->past.in_itemset, RISING_POSITIONS - 1)][decision->side]
                             [MIN(decision->depth, RISING_DEPTHS - 1)][clamp(bin, 0, RISING_BINS - 1)];
}

INLINE size_t weight_set(const Model *model, const Profile *profile, Selector selector,
                         const Decision *decision, unsigned used, int echo_weight) {
    int order = __builtin_popcount(used >> (profile->context_count - profile->order_count));
    const Match *first = &model->matches[0], *second = &model->matches[1];
    switch (selector) {
    case BY_CONTEXTS:
        return (size_t)order + SET_ORDERS * ((used & (SET_USED - 1)) + SET_USED * decision->question +
                                             SET_USED * QUESTIONS * first->alive);
    case BY_NODE:
        return decision->question == ASK_JOINED ? WEIGHT_SETS - 1
                                                : (size_t)MIN(decision->index, WEIGHT_SETS - 2);
    case BY_DEPTH:
        return (size_t)(MIN(decision->depth, SET_DEPTHS - 1) * SIDES + (int)decision->side) * QUESTIONS +
               decision->question;
    case BY_MATCH: {
        int agreement = second->alive ? 1 + (first->alive && first->expected != second->expected) : 0;
        int length = first->alive ? 1 + MIN(bit_length(first->length), SET_LENGTHS - 1) : 0;
        return (size_t)((length * SET_AGREEMENTS + agreement) * SET_ORDERS + order);
    }
    default: return (size_t)(echo_weight * SET_ORDERS + order);
    }
}

/* Codes `bit`, or ignores it and decodes one, as code_bit does. Returns the bit. */
INLINE int decide(Model *model, const Profile *profile, const Decision *decision, int bit) {
    Node *node = decision->node;
    int32_t inputs[MAX_INPUTS], mixed[FINAL_INPUTS] = {0}, *next = inputs + 2 * profile->context_count;
    int count = input_count(profile), logit = 0;
    /* Zero the padding, and the last inputs, which the echoes leave unwritten for ASK_JOINED. */
    for (int i = count - (1 + EXTRA_ECHO_INPUTS); i < padded(count); i++) inputs[i] = 0;
    unsigned used = counters_predict(&model->counters, profile->context_count, decision->slot, inputs);

    /* The odds among the items that this sequence has not had yet. */
    int unseen = *next++ = odds(node->remaining[0] - node->remaining_seen[0],
                                node->remaining[1] - node->remaining_seen[1], REMAINING_PRIOR);
    *next++ = odds(node->in_sequence[0], node->in_sequence[1], OCCURRED_PRIOR);
    uint16_t *rising = NULL;
    if (profile->extra_inputs) {
        /* `rise` is the odds among the items greater than the last one. */
        uint32_t above = model->tree.greater - model->tree.passed[decision->depth];
        int rise = decision->side == ON_ZERO_SIDE ? odds(above, node->remaining[1], REMAINING_PRIOR) : 0;
        rising = rising_entry(model, decision, unseen, rise);
        *next++ = stretch(*rising);
        *next++ = rise;
        *next++ = odds(node->remaining[0], node->remaining[1], REMAINING_PRIOR);
        *next++ = odds(node->occurred[0] - node->occurred_seen[0], node->occurred[1] - node->occurred_seen[1],
                       OCCURRED_PRIOR);
        *next++ = stretch(node->quick);
        *next++ = stretch(node->slow);
        *next++ = BIAS;
    }
    for (int i = 0; i < match_count(profile); i++)
        *next++ = match_predict(&model->matches[i], decision->expected[i], decision->depth);
    int network = 0, pairs = 0, echo_weight = 0;
    if (profile->width) *next++ = network = network_predict(&model->network, decision->index, profile->width);
    /* The pairs learn a correction to three quarters of `unseen`. */
    if (profile->pairs) *next++ = pairs = pairs_predict(&model->pairs, decision->slot, unseen * 3 >> 2);
    bool echoing = profile->echo_banks && decision->question != ASK_JOINED;
    if (echoing) echo_weight = echoes_predict(&model->echoes, decision->depth, profile->extra_inputs, next);

    UNROLLED for (int i = 0; i < profile->mixer_count; i++) {
        size_t set = weight_set(model, profile, profile->selectors[i], decision, used, echo_weight);
        logit = mixed[i] = mixer_predict(&model->mixers[i], set, inputs, count);
    }
    if (profile->mixer_count > 1) logit = mixer_predict(&model->final, 0, mixed, profile->mixer_count);
    bit = code_bit(&model->coder, bit, squash(logit));

    if (!profile->min_miss || __builtin_abs(miss(logit, bit)) >= profile->min_miss) {
        if (profile->mixer_count > 1)
            mixer_learn(&model->final, mixed, profile->mixer_count, bit, FINAL_RATE);
        UNROLLED for (int i = 0; i < profile->mixer_count; i++)
            mixer_learn(&model->mixers[i], inputs, count, bit, profile->mixer_rate);
        if (profile->width)
            network_learn(&model->network, decision->index, node->uses++, profile->width, network, bit);
    }
    counters_note(&model->counters, profile->context_count, decision->slot, bit, squash(logit));
    if (profile->extra_inputs) {
        adapt(rising, bit, RISING_SHIFT);
        adapt(&node->quick, bit, QUICK_SHIFT);
        adapt(&node->slow, bit, SLOW_SHIFT);
    }
    for (int i = 0; i < match_count(profile); i++) match_learn(&model->matches[i], bit);
    if (profile->pairs) pairs_note(&model->pairs, decision->slot, pairs, bit);
    if (echoing) echoes_learn(&model->echoes, profile->extra_inputs, bit);
    return bit;
}
