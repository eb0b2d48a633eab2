/* The item model: context mixing, as in PAQ, over a block's symbols. spec/models.md defines it
 * in section 5, and spec/glossary.md has the words used here.
 *
 * A symbol is spelled as a walk down a binary tree, and each step is one binary decision. Several
 * parts predict the bit, each as a logit. Logistic mixers weigh those into one probability, the
 * arithmetic coder codes the bit with it, and then every part learns from the bit.
 *
 *   tree.h      the tree, and order-0 counts of what is still to come
 *   counters.h  the context model, under the contexts of past.h
 *   match.h     the match model; streak.h skips the walk where it has long been right
 *   echoes.h    approximate matches, which vote
 *   pairs.h     the 1x1 rules, as a logistic regression
 *   network.h   a small neural network
 *   decision.h  mixes them, with the mixer of mixer.h; profile.h says which a block uses
 *
 * The counters, the match model and the mixer are in ../mixing/. census.c is what the model is told
 * in advance, and ranked.c is the coding that needs no model.
 *
 * Read from the bottom up: code_items, code_symbol, ask, walk_step, and `decide` in decision.h.
 *
 * Encoder and decoder run this same code, and every constant and rounding in it is format.
 * After a change, the long vectors must still decode, also with COMSR_PORTABLE=1. */
#pragma once

#include "decision.h"
#include "stream.h"

INLINE Model *model_new(Coder coder, const ItemStream *stream, const Profile *profile) {
    Job *job = coder.job;
    Model *model = NEW(job, Model, 1);
    model->coder = coder;
    model->itemsets = stream->itemsets;
    model->tree = tree_build(job, stream->classes, stream->sequences, stream->count);
    model->past.sequence = 1;
    int bits = bit_length(stream->count) + 4;
    counters_init(job, &model->counters, MIN(bits, profile->counter_bits));
    if (profile->pairs) pairs_init(job, &model->pairs, MIN(bits, profile->pair_bits));
    if (profile->width) network_init(job, &model->network, model->tree.end_leaf + 1, profile->width);
    if (profile->echo_banks) echoes_init(job, &model->echoes, &model->tree, stream->count, stream->sequences);
    for (int i = 0; i < match_count(profile); i++) match_init(job, &model->matches[i], stream->count);
    uint16_t *rising_apm = (uint16_t *)model->rising_apm;
    for (size_t i = 0; i < sizeof model->rising_apm / sizeof *rising_apm; i++) rising_apm[i] = EVEN;
    for (int i = 0; i < profile->mixer_count; i++)
        model->mixers[i] =
            mixer_new(job, WEIGHT_SETS, input_count(profile), WEIGHT_ONE / input_count(profile) * 3 / 2);
    model->final = mixer_new(job, 1, profile->mixer_count, WEIGHT_ONE / profile->mixer_count);
    return model;
}

INLINE uint32_t leaf_of_symbol(const Tree *tree, uint32_t symbol) {
    return symbol == END ? tree->end_leaf : tree->leaf_of[item_of(symbol)];
}

INLINE void open_network(Model *model, const Profile *profile, Question question) {
    enum { SEEN_STRENGTH = 14000 };
    Network *network = &model->network;
    const Past *past = &model->past;
    for (int i = 0; i < 3; i++) network_add(network, ROLE_LAST + i, past->last_leaves[i], FULL_STRENGTH);
    network_add(network, ROLE_SITUATION, past_situation(past, model->itemsets, question), FULL_STRENGTH);
    if (profile->extra_inputs && profile->echo_banks)
        network_add(network, ROLE_ECHO, strongest_echo(&model->echoes, profile->echo_banks), SEEN_STRENGTH);
    for (int i = 0; i < MIN(past->recent_count, profile->seen_features); i++)
        network_add(network, ROLE_SEEN, past->recent[i], SEEN_STRENGTH);
    network_open(network, profile->width);
}

INLINE void fetch_group(Model *model, const Profile *profile, const uint64_t *contexts, int32_t index) {
    counters_fetch(&model->counters, contexts, profile->context_count, (uint64_t)index);
    if (profile->pairs)
        pairs_fetch(&model->pairs, model->past.recent, MIN(model->past.recent_count, profile->pairs),
                    (uint64_t)index);
}

/* Hashes the contexts for a question, and starts the parts that work once for the whole of it. */
INLINE void begin_question(Model *model, const Profile *profile, const Decision *first, uint64_t *contexts) {
    enum { SALTS_PER_CONTEXT = 4, SALT_SHIFT = 56 }; /* keep contexts and questions apart in one table */
    const Past *past = &model->past;
    Question question = first->question;
    UNROLLED for (int i = 0; i < profile->context_count; i++)
        contexts[i] = hash(past_context(past, profile->contexts[i]),
                           (uint64_t)(SALTS_PER_CONTEXT * i + (int)question) << SALT_SHIFT);
    fetch_group(model, profile, contexts, first->index);
    if (profile->width) open_network(model, profile, question);
    if (profile->echo_banks && question != ASK_JOINED)
        echoes_open(&model->echoes, profile->echo_banks, question == ASK_JOINED_LEAF && past->recent_count,
                    past->recent[0]);
}

/* Writes the answer that each match expects. */
INLINE void begin_matches(Model *model, const Profile *profile, Question question, const uint32_t *symbols,
                          uint32_t *expected) {
    for (int i = 0; i < match_count(profile); i++) {
        Match *match = &model->matches[i];
        match->alive = match->at;
        expected[i] = !match->at               ? 0
                      : question != ASK_JOINED ? leaf_of_symbol(&model->tree, symbols[match->at])
                                               : is_joined(symbols[match->at]);
    }
}

INLINE void open_group(Model *model, const Profile *profile) {
    counters_open(&model->counters, profile->context_count);
    if (profile->pairs) pairs_open(&model->pairs);
}

INLINE void close_group(Model *model, const Profile *profile) {
    counters_close(&model->counters, profile->context_count);
    if (profile->pairs) pairs_close(&model->pairs);
}

/* Codes which side of a node the answer is on, and moves `decision` there. `on_path` says
 * whether the walk has so far been that to the sequence's last item. */
INLINE void walk_step(Model *model, const Profile *profile, Decision *decision, uint32_t answer,
                      const uint32_t *expected, bool *on_path) {
    const Past *past = &model->past;
    bool in_tree = decision->question != ASK_JOINED;
    Node *node = decision->node =
        tree_node(&model->tree, decision->index, past->sequence, profile->extra_inputs);
    uint32_t split = in_tree ? node->split : 1;
    decision->side = *on_path ? (Side)(ON_ZERO_SIDE + (past->recent[0] >= split)) : ELSEWHERE;
    for (int i = 0; i < match_count(profile); i++) decision->expected[i] = expected[i] >= split;
    if (profile->echo_banks && in_tree)
        echoes_divide(&model->echoes, profile->echo_banks, profile->extra_inputs, split);

    /* A side with nothing remaining cannot be the answer, which saves the decision. */
    int bit;
    if (in_tree && !(node->remaining[0] && node->remaining[1])) bit = !node->remaining[0];
    else bit = decide(model, profile, decision, answer >= split);

    if (profile->echo_banks && in_tree) echoes_follow(&model->echoes, bit);
    for (int i = 0; i < match_count(profile); i++) model->matches[i].alive &= decision->expected[i] == bit;
    *on_path &= (past->recent[0] >= split) == bit;
    decision->index = in_tree ? node->child[bit] : ~bit;
    decision->slot = next_slot(decision->slot, bit);
    decision->depth++;
}

/* Codes the answer to one question about the next symbol: a leaf, or whether it is joined.
 * The latter is a walk of one step, from the join node, which has the number of the leaf END. */
INLINE uint32_t ask(Model *model, const Profile *profile, Question question, uint32_t answer,
                    const uint32_t *symbols) {
    bool on_path = question != ASK_JOINED && model->past.recent_count;
    Decision decision = {.question = question,
                         .index = question != ASK_JOINED ? 0 : (int32_t)model->tree.end_leaf};
    uint64_t contexts[MAX_CONTEXTS];
    uint32_t expected[MAX_MATCHES];
    begin_question(model, profile, &decision, contexts);
    begin_matches(model, profile, question, symbols, expected);
    for (;;) {
        open_group(model, profile);
        decision.slot = 0;
        do {
            walk_step(model, profile, &decision, answer, expected, &on_path);
        } while (decision.depth % GROUP_DEPTH && decision.index >= 0);
        close_group(model, profile);
        if (decision.index < 0) break;
        fetch_group(model, profile, contexts, decision.index);
    }
    if (profile->width) network_close(&model->network, profile->width);
    return (uint32_t)~decision.index;
}

/* Takes symbols[count], now known to the decoder too, into every part of the model. */
INLINE void absorb(Model *model, const Profile *profile, const uint32_t *symbols, uint32_t count, bool is_new,
                   bool searching) {
    Job *job = model->coder.job;
    Tree *tree = &model->tree;
    Past *past = &model->past;
    uint32_t leaf = leaf_of_symbol(tree, symbols[count]);
    bool seen = false;
    if (is_new) tree_spend(job, tree, tree->new_leaf);
    if (leaf == tree->end_leaf) tree_spend(job, tree, leaf);
    else require(job, is_new || leaf != tree->new_leaf, "an item repeats more often than its class allows");
    if (profile->echo_banks) echoes_advance(&model->echoes, profile->echo_banks, tree, leaf);
    if (leaf < tree->new_leaf) {
        seen = tree_tally(job, tree, leaf, !is_new, past->sequence, profile->extra_inputs);
        past_touch(past, leaf,
                   MAX(profile->pairs, profile->echo_banks ? SIGNATURE_ITEMS + 1 : profile->seen_features));
        if (profile->echo_banks)
            echoes_recruit(&model->echoes, profile->echo_banks,
                           searching ? (uint32_t)profile->echo_search : 0, tree, past->recent,
                           past->recent_count);
    }
    if (profile->echo_banks) echoes_gather(&model->echoes, profile->echo_banks);
    past_remember(past, symbols[count], leaf, seen);
    match_advance(&model->matches[0], symbols, count + 1, past->orders[LONG_MATCH], LONG_MATCH, false);
    if (profile->extra_inputs)
        match_advance(&model->matches[1], symbols, count + 1, past->orders[SHORT_MATCH], SHORT_MATCH, true);
}

/* Codes a symbol in full. `arrival` is the next item due to appear, and `is_new` is set if this is it. */
INLINE uint32_t code_symbol(Model *model, const Profile *profile, const uint32_t *symbols, uint32_t symbol,
                            const uint64_t *arrival, bool *is_new) {
    const Tree *tree = &model->tree;
    uint32_t leaf = arrival && item_of(symbol) == *arrival ? tree->new_leaf : leaf_of_symbol(tree, symbol);
    /* One or two questions, as a loop so that `ask` is inlined only once. */
    Question question = model->itemsets ? ASK_JOINED : ASK_LEAF;
    uint32_t answer;
    for (;;) {
        answer = ask(model, profile, question, question == ASK_JOINED ? is_joined(symbol) : leaf, symbols);
        if (question != ASK_JOINED) break;
        question = answer ? ASK_JOINED_LEAF : ASK_LEAF;
    }
    if (answer == tree->end_leaf) return END;
    *is_new = answer == tree->new_leaf;
    require(model->coder.job, !*is_new || arrival, "too many new items");
    return symbol_of(*is_new ? (uint32_t)*arrival : tree->item_of[answer], question == ASK_JOINED_LEAF);
}

enum { STREAK_ORDER = 4 }; /* streaks are kept by this many last symbols */

INLINE void code_items(Coder *coder, const ItemStream *stream, uint32_t *symbols, const Profile *profile) {
    Model *model = model_new(*coder, stream, profile);
    const Match *match = &model->matches[0];
    for (uint32_t count = 0, arrived = 0; count < stream->count; count++) {
        uint32_t symbol = symbols[count], guess = symbols[match->at];
        uint16_t *streak =
            match->at ? streak_of(&model->streaks, model->past.orders[STREAK_ORDER], guess) : NULL;
        bool sure = streak && (*streak >= profile->streak || match->length >= (uint32_t)profile->sure_match);
        bool guessed = sure && streak_code(&model->streaks, &model->coder, *streak, match, symbol == guess);
        const uint64_t *arrival = arrived < stream->arrivals.count ? &stream->arrivals.at[arrived] : NULL;
        bool is_new = false;
        symbol = guessed ? guess : code_symbol(model, profile, symbols, symbol, arrival, &is_new);
        arrived += is_new;
        if (decoding(coder)) symbols[count] = symbol;
        if (streak) streak_learn(streak, symbol == guess);
        absorb(model, profile, symbols, count, is_new, !guessed);
    }
    *coder = model->coder;
}
