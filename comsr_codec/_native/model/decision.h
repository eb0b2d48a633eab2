/* The item model's state, and one binary decision: gather every part's logit, mix, code, learn. */
#ifndef CSR_DECISION_H
#define CSR_DECISION_H

#include "echoes.h"
#include "mixer.h"
#include "network.h"
#include "pairs.h"
#include "profile.h"
#include "streak.h"

enum { MAX_INPUTS = 2 * MAX_CONTEXTS + 16, MIXER_ROWS = 1024, BIAS = 128 };
enum { LONG_MATCH = 12, SHORT_MATCH = 4, QUICK_SHIFT = 3, SLOW_SHIFT = 6, ASCENT_SHIFT = 6 };

static const Rate FINAL_RATE = {.floor = 400, .span = 4500, .shift = 11};

/* What is being asked. In a block with itemsets, "is it joined?" comes before each leaf. */
typedef enum { ASK_LEAF, ASK_JOINED_LEAF, ASK_JOINED } Question;

/* Where the sequence's last item lies, seen from the node in hand. */
typedef enum { ELSEWHERE, ON_ZERO_SIDE, ON_ONE_SIDE } Side;

typedef struct {
    Coder coder;
    bool itemsets;
    Past past;
    Tree tree;
    Counters counters;
    Pairs pairs;
    Network network;
    Echoes echoes;
    Match matches[2];
    Streaks streaks;
    uint16_t ascents[2][4][3][8][32];
    Mixer mixers[SELECTORS], final;
} Model;

typedef struct {
    Question question;
    int32_t index;
    Node *node;
    int depth, slot;
    Side side;
    int expected[2]; /* by each match */
} Decision;

INLINE int match_count(const Profile *profile) { return 1 + profile->thorough; }

INLINE int input_count(const Profile *profile) {
    return 2 * profile->context_count + (profile->thorough ? 9 : 2) + match_count(profile) +
           !!profile->width + !!profile->pairs + (profile->echoes ? 1 + 2 * profile->thorough : 0);
}

/* Many files list items in rising order. This maps the odds among the greater items to what
 * such odds have meant so far, at this place in an itemset. */
INLINE uint16_t *ascent_of(Model *model, const Decision *decision, int unseen, int greater) {
    int level = decision->side == ON_ONE_SIDE ? 31 : decision->side ? (greater >> 6) + 8 : (unseen >> 6) + 16;
    return &model->ascents[decision->question == ASK_JOINED_LEAF][MIN(model->past.in_itemset, 3)]
                          [decision->side][MIN(decision->depth, 7)][clamp(level, 0, 31)];
}

INLINE size_t mixer_row(const Model *model, const Profile *profile, Selector selector,
                        const Decision *decision, unsigned used, int echo_weight) {
    int order = __builtin_popcount(used >> (profile->context_count - profile->orders));
    const Match *first = &model->matches[0], *second = &model->matches[1];
    switch (selector) {
    case BY_CONTEXTS: return (size_t)order + 8 * ((used & 15) + 16 * decision->question + 48 * first->alive);
    case BY_NODE:
        return decision->question == ASK_JOINED ? MIXER_ROWS - 1
                                                : (size_t)MIN(decision->index, MIXER_ROWS - 2);
    case BY_DEPTH:
        return (size_t)(MIN(decision->depth, 15) * 3 + (int)decision->side) * 3 + decision->question;
    case BY_MATCH: {
        int other = second->alive ? 1 + (first->alive && first->expected != second->expected) : 0;
        return (size_t)(((first->alive ? 1 + MIN(bit_length(first->length), 7) : 0) * 3 + other) * 8 + order);
    }
    default: return (size_t)(echo_weight * 8 + order);
    }
}

INLINE int decide(Model *model, const Profile *profile, const Decision *decision, int bit) {
    Node *node = decision->node;
    int32_t inputs[MAX_INPUTS], mixed[8] = {0}, *next = inputs + 2 * profile->context_count;
    int count = input_count(profile), logit = 0;
    for (int i = count - 3; i < padded(count); i++) inputs[i] = 0;
    unsigned used = counters_predict(&model->counters, profile->context_count, decision->slot, inputs);

    int unseen = *next++ =
        odds(node->stock[0] - node->stock_seen[0], node->stock[1] - node->stock_seen[1], 1);
    *next++ = odds(node->burst[0], node->burst[1], 2);
    uint16_t *ascent = NULL;
    if (profile->thorough) {
        uint32_t mass = model->tree.greater - model->tree.passed[decision->depth];
        int greater = decision->side == ON_ZERO_SIDE ? odds(mass, node->stock[1], 1) : 0;
        ascent = ascent_of(model, decision, unseen, greater);
        *next++ = stretch(*ascent);
        *next++ = greater;
        *next++ = odds(node->stock[0], node->stock[1], 1);
        *next++ = odds(node->used[0] - node->used_seen[0], node->used[1] - node->used_seen[1], 2);
        *next++ = stretch(node->recent[0]);
        *next++ = stretch(node->recent[1]);
        *next++ = BIAS;
    }
    for (int i = 0; i < match_count(profile); i++)
        *next++ = match_predict(&model->matches[i], decision->expected[i], decision->depth);
    int network = 0, pairs = 0, echo_weight = 0;
    if (profile->width) *next++ = network = network_predict(&model->network, decision->index, profile->width);
    if (profile->pairs) *next++ = pairs = pairs_predict(&model->pairs, decision->slot, unseen * 3 >> 2);
    bool echoing = profile->echoes && decision->question != ASK_JOINED;
    if (echoing) echo_weight = echoes_predict(&model->echoes, decision->depth, profile->thorough, next);

    UNROLLED for (int i = 0; i < profile->mixer_count; i++) {
        size_t row = mixer_row(model, profile, profile->selectors[i], decision, used, echo_weight);
        logit = mixed[i] = mixer_predict(&model->mixers[i], row, inputs, count);
    }
    if (profile->mixer_count > 1) logit = mixer_predict(&model->final, 0, mixed, profile->mixer_count);
    bit = code_bit(&model->coder, bit, squash(logit));

    if (!profile->good_enough || __builtin_abs(miss(logit, bit)) >= profile->good_enough) {
        if (profile->mixer_count > 1)
            mixer_learn(&model->final, mixed, profile->mixer_count, bit, FINAL_RATE);
        UNROLLED for (int i = 0; i < profile->mixer_count; i++)
            mixer_learn(&model->mixers[i], inputs, count, bit, profile->rate);
        if (profile->width)
            network_learn(&model->network, decision->index, node->uses++, profile->width, network, bit);
    }
    counters_note(&model->counters, profile->context_count, decision->slot, bit, squash(logit));
    if (profile->thorough) {
        adapt(ascent, bit, ASCENT_SHIFT);
        adapt(&node->recent[0], bit, QUICK_SHIFT);
        adapt(&node->recent[1], bit, SLOW_SHIFT);
    }
    for (int i = 0; i < match_count(profile); i++) match_learn(&model->matches[i], bit);
    if (profile->pairs) pairs_note(&model->pairs, decision->slot, pairs, bit);
    if (echoing) echoes_learn(&model->echoes, profile->thorough, bit);
    return bit;
}

#endif
