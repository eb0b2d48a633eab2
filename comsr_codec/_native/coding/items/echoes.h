/* Echoes: many approximate match models at once (spec/models.md, 5, Echoes).
 *
 * An echo is an earlier position that resembles the present one, and it votes for the symbols
 * that followed there. Where the match model needs an exact repeat, an echo needs only the same
 * item amid similar ones, and it stays aligned when items are skipped or inserted. Echoes come
 * in banks, one to a lane, and know leaves by 15-bit tags. */
#pragma once

#include "../mixing/lanes.h"
#include "tree.h"

enum {
    MAX_BANKS = 4,
    NO_TAG = -1,
    SIGNATURE_ITEMS = 16, /* recent items in a signature */
    /* A new echo's score: for the item itself and its rarity, for the same tag before it,
     * and for each shared or unshared bit of the signatures. */
    SCORE_START = 64,
    SCORE_RARITY = 16,
    SCORE_BEFORE = 80,
    SCORE_SHARED = 18,
    SCORE_APART = 5,
    /* A standing echo keeps these 256ths of its score, and gains when it foresaw the item. */
    KEEP_RIGHT = 180,
    KEEP_WRONG = 220,
    GAIN_NEXT = 125,
    GAIN_LATER = 70,
    GAIN_RARITY = 16,
    SCORE_LEAST = 24,
    SCORE_MOST = 1000,
    VOTE_FADE = 144, /* 256ths of a vote left at each step ahead */
    VOTE_PRIOR = 64,
    NEXT_PRIOR = 64,
    VOTE_SHIFT = 6,
    TAG_BITS = 15,
    COMMON_CLASS = 12, /* an item's rarity is how far its class is below this */
    /* The dimensions of vote_apm. A weight of votes is binned by its bit length. */
    VOTE_DEPTHS = 4,
    DEPTHS_PER_BIN = 3,
    VOTE_BINS = 16,
};

/* One appearance of an item. The signature is a one-word Bloom filter of the items before it. */
typedef struct {
    uint64_t signature;
    uint32_t at;
    int32_t before;
} Appearance;

typedef struct {
    Lanes scores[MAX_BANKS];      /* 0 in a free lane */
    Lanes ahead[MAX_BANKS * RUN]; /* the tags that each echo expects */
    Lanes votes[MAX_BANKS * RUN], next_votes[MAX_BANKS];
    uint32_t at[MAX_BANKS * LANES]; /* where those tags are; 0 in a free lane */
    /* Every symbol's tag, with a run of NO_TAG before each sequence and after the present. */
    int16_t *tags;
    uint32_t count;
    int tag_shift;
    Appearance *appearances;
    uint32_t *starts;    /* by leaf */
    uint32_t from[2][3]; /* votes and next votes for leaves from the node's first, split and end on */
    uint16_t vote_apm[VOTE_DEPTHS][VOTE_BINS][VOTE_BINS], *in_use; /* by depth and each side's votes */
} Echoes;

INLINE void echoes_init(Job *job, Echoes *echoes, const Tree *tree, size_t count, size_t sequences) {
    size_t size = count + RUN * (sequences + 2);
    echoes->tags = memset(NEW(job, int16_t, size), NO_TAG, size * sizeof(int16_t));
    echoes->count = RUN;
    echoes->tag_shift = MAX(bit_length(tree->end_leaf) - TAG_BITS, 0);
    echoes->starts = NEW(job, uint32_t, tree->new_leaf + 1);
    for (uint32_t leaf = 0; leaf < tree->new_leaf; leaf++)
        echoes->starts[leaf + 1] = echoes->starts[leaf] + 2 * tree->leaves[leaf].fewest;
    echoes->appearances = NEW(job, Appearance, echoes->starts[tree->new_leaf]);
    for (int i = 0; i < MAX_BANKS * RUN; i++) echoes->ahead[i] = lanes_fill(NO_TAG);
    for (int i = 0; i < VOTE_DEPTHS * VOTE_BINS * VOTE_BINS; i++)
        echoes->vote_apm[i / (VOTE_BINS * VOTE_BINS)][i / VOTE_BINS % VOTE_BINS][i % VOTE_BINS] = EVEN;
}

INLINE void echoes_gather(Echoes *echoes, int banks) {
    for (int b = 0; b < banks; b++)
        lanes_gather(echoes->tags, echoes->at + b * LANES, echoes->ahead + b * RUN);
}

/* The weight of the votes for tags from `tag` on. Vectors of tags are `stride` apart. */
INLINE uint32_t votes_from(const Lanes *tags, int stride, const Lanes *votes, int vectors, int tag) {
    Lanes chosen[MAX_BANKS * RUN];
    UNROLLED for (int i = 0; i < vectors; i++)
        chosen[i] = lanes_greater(tags[i * stride], lanes_fill(tag - 1));
    return (uint32_t)-lanes_dot(chosen, votes, vectors);
}

/* Collects the votes. Within an itemset, which is usually listed in order,
 * only the leaves after `floor` get any. */
INLINE void echoes_open(Echoes *echoes, int banks, bool joined, uint32_t floor) {
    Lanes lowest = lanes_fill(joined ? (int)(floor >> echoes->tag_shift) : NO_TAG);
    for (int b = 0; b < banks; b++) {
        Lanes score = lanes_left(echoes->scores[b], 5),
              vote = lanes_scale(score, lanes_left(echoes->scores[b], 2));
        echoes->next_votes[b] = lanes_scale(vote, score);
        for (int k = b * RUN; k < (b + 1) * RUN; k++, vote = lanes_scale(vote, lanes_fill(VOTE_FADE << 7)))
            echoes->votes[k] = lanes_and(vote, lanes_greater(echoes->ahead[k], lowest));
    }
    echoes->from[0][0] = votes_from(echoes->ahead, 1, echoes->votes, banks * RUN, 0);
    echoes->from[1][0] = votes_from(echoes->ahead, RUN, echoes->next_votes, banks, 0);
    echoes->from[0][2] = echoes->from[1][2] = 0;
}

/* For every node on the path, coded or not. */
INLINE void echoes_divide(Echoes *echoes, int banks, bool extra_inputs, uint32_t split) {
    int tag = (int)(split >> echoes->tag_shift);
    echoes->from[0][1] = votes_from(echoes->ahead, 1, echoes->votes, banks * RUN, tag);
    if (extra_inputs) echoes->from[1][1] = votes_from(echoes->ahead, RUN, echoes->next_votes, banks, tag);
}

INLINE void echoes_follow(Echoes *echoes, int bit) {
    for (int kind = 0; kind < 2; kind++) echoes->from[kind][2 - 2 * bit] = echoes->from[kind][1];
}

INLINE int vote_bin(uint32_t weight) { return MIN(bit_length(weight), VOTE_BINS - 1); }

/* Writes one input, or three with extra_inputs. Returns the bin of the weight behind them. */
INLINE int echoes_predict(Echoes *echoes, int depth, bool extra_inputs, int32_t *inputs) {
    const uint32_t *all = echoes->from[0], *next = echoes->from[1];
    uint32_t zero = all[0] - all[1], one = all[1] - all[2];
    inputs[0] = odds(zero, one, VOTE_PRIOR);
    if (extra_inputs) {
        echoes->in_use =
            &echoes->vote_apm[MIN(depth / DEPTHS_PER_BIN, VOTE_DEPTHS - 1)][vote_bin(zero)][vote_bin(one)];
        inputs[1] = stretch(*echoes->in_use);
        inputs[2] = odds(next[0] - next[1], next[1] - next[2], NEXT_PRIOR);
    }
    return vote_bin(zero + one);
}

INLINE void echoes_learn(Echoes *echoes, bool extra_inputs, int bit) {
    if (extra_inputs) adapt(echoes->in_use, bit, VOTE_SHIFT);
}

INLINE int rarity(const Tree *tree, uint32_t leaf) {
    return leaf < tree->new_leaf ? MAX(COMMON_CLASS - bit_length(tree->leaves[leaf].fewest), 0) : 0;
}

/* Moves the echoes on after the symbol has turned out to be `leaf`. */
INLINE void echoes_advance(Echoes *echoes, int banks, const Tree *tree, uint32_t leaf) {
    int tag = (int)(leaf >> echoes->tag_shift), gain = GAIN_RARITY * rarity(tree, leaf);
    bool ended = leaf == tree->end_leaf;
    for (int b = 0; b < banks; b++) {
        Lanes steps = lanes_fill(0), score = echoes->scores[b]; /* 1 + where the tag first stands ahead */
        for (int k = RUN; k--;)
            steps = lanes_choose(lanes_equal(echoes->ahead[b * RUN + k], lanes_fill(tag)), lanes_fill(k + 1),
                                 steps);
        Lanes gains = lanes_choose(lanes_equal(steps, lanes_fill(1)), lanes_fill(GAIN_NEXT + gain),
                                   lanes_fill(GAIN_LATER + gain));
        score =
            lanes_choose(lanes_equal(steps, lanes_fill(0)), lanes_scale(score, lanes_fill(KEEP_WRONG << 7)),
                         lanes_add(lanes_scale(score, lanes_fill(KEEP_RIGHT << 7)), gains));
        Lanes kept = lanes_greater(score, lanes_fill(ended ? INT16_MAX : SCORE_LEAST));
        echoes->scores[b] = lanes_and(kept, lanes_min(score, lanes_fill(SCORE_MOST)));
        lanes_move(echoes->at + b * LANES, steps, kept);
    }
    echoes->tags[echoes->count] = (int16_t)tag;
    echoes->count += ended ? 1 + RUN : 1;
}

/* The first echo with the lowest score, that score going to `least`. */
INLINE int lowest_echo(const Lanes *scores, int banks, int *least) {
    Lanes lowest = scores[0];
    for (int b = 1; b < banks; b++) lowest = lanes_min(lowest, scores[b]);
    *least = lanes_least(lowest);
    int first = 0;
    for (int b = banks; b--;) {
        int lane = lanes_find(scores[b], *least);
        first = lane < LANES ? b * LANES + lane : first;
    }
    return first;
}

/* The tag that the strongest echo expects next, or 0 if it has none. */
INLINE uint32_t strongest_echo(const Echoes *echoes, int banks) {
    Lanes shortfalls[MAX_BANKS];
    for (int b = 0; b < banks; b++) shortfalls[b] = lanes_subtract(lanes_fill(SCORE_MOST), echoes->scores[b]);
    int least, tag = echoes->tags[echoes->at[lowest_echo(shortfalls, banks, &least)]];
    return (uint32_t)MAX(tag, 0);
}

/* Files the item just counted, and lets its `search` latest appearances displace weaker
 * echoes. `recent` is the sequence's distinct leaves, this one first. */
INLINE void echoes_recruit(Echoes *echoes, int banks, uint32_t search, const Tree *tree,
                           const uint32_t *recent, int recent_count) {
    Appearance now = {.at = echoes->count, .before = echoes->tags[echoes->count - 2]};
    for (int i = 1; i < MIN(recent_count, SIGNATURE_ITEMS + 1); i++)
        now.signature |= (uint64_t)1 << recent[i] % 64;
    Appearance *appearances = echoes->appearances + echoes->starts[recent[0]];
    uint32_t repeats = tree->leaves[recent[0]].repeats;
    int start = SCORE_START + SCORE_RARITY * rarity(tree, recent[0]), least;
    int weakest = lowest_echo(echoes->scores, banks, &least);
    for (uint32_t k = repeats; k > repeats - MIN(repeats, search); k--) {
        Appearance then = appearances[k - 1];
        int score = start + SCORE_SHARED * __builtin_popcountll(then.signature & now.signature) -
                    SCORE_APART * __builtin_popcountll(then.signature ^ now.signature) +
                    SCORE_BEFORE * (then.before == now.before);
        if (score <= MAX(least, SCORE_LEAST) || holds(echoes->at, banks * LANES, then.at)) continue;
        echoes->at[weakest] = then.at;
        __builtin_prefetch(echoes->tags + then.at);
        echoes->scores[weakest / LANES].at[weakest % LANES] = (int16_t)score;
        weakest = lowest_echo(echoes->scores, banks, &least);
    }
    appearances[repeats] = now;
}
