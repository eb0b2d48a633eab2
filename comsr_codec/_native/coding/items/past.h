/* What is remembered of the sequence so far, and the contexts made from it
 * (spec/models.md, 5, The past). */
#pragma once

#include "../../support/arrays.h"
#include "../mixing/logistic.h"

enum { MAX_RECENT = 32, LONGEST_ORDER = 12 };

typedef enum {
    ORDER_1,
    ORDER_2,
    ORDER_3,
    ORDER_4,
    ORDER_6,
    ORDER_12,
    PREFIX,       /* the whole sequence so far */
    MULTISET,     /* its items, in any order */
    SET_AND_LAST, /* its distinct items, and the last symbol */
    LOCAL_1,
    LOCAL_2,  /* orders 1 and 2, within this sequence alone */
    RECENT_3, /* the last three distinct items */
} Context;

typedef struct {
    uint32_t sequence;             /* counted from 1 */
    uint32_t position, in_itemset; /* items so far in the sequence, and in its last itemset */
    uint32_t run;                  /* equal symbols at the end */
    uint32_t itemset_count;
    uint64_t prefix, multiset,
        set; /* hashes of the sequence so far: in order, in any order, without repeats */
    uint64_t orders[LONGEST_ORDER + 1]; /* hashes of the last symbols, across sequences */
    uint32_t last_symbol, last_leaves[3];
    uint32_t recent[MAX_RECENT + 1]; /* distinct leaves, latest first */
    int recent_count;
} Past;

/* Where the sequence stands, in 0 .. 255: by itemsets if the block has any, else by items. */
INLINE uint32_t past_situation(const Past *past, bool itemsets, uint32_t question) {
    if (itemsets) return question * 64 + MIN(past->in_itemset, 7) * 8 + MIN(past->itemset_count / 2, 7);
    return (uint32_t)(half_octave(past->position) * 8 + MIN(half_octave(past->run), 7));
}

INLINE uint64_t past_context(const Past *past, Context context) {
    switch (context) {
    case ORDER_1:
    case ORDER_2:
    case ORDER_3:
    case ORDER_4: return past->orders[context - ORDER_1 + 1];
    case ORDER_6: return past->orders[6];
    case ORDER_12: return past->orders[12];
    case PREFIX: return past->prefix;
    case MULTISET: return past->multiset;
    case SET_AND_LAST: return past->orders[1] + past->set;
    case LOCAL_1:
    case LOCAL_2: return past->orders[context - LOCAL_1 + 1] + past->sequence;
    case RECENT_3: break;
    }
    uint64_t key = 0;
    for (int i = 0; i < MIN(past->recent_count, 3); i++) key = hash(key, past->recent[i]);
    return key;
}

/* Moves `leaf` to the front of the `most` recent ones. */
INLINE void past_touch(Past *past, uint32_t leaf, int most) {
    uint32_t carried = leaf;
    for (int i = 0; i < past->recent_count; i++) {
        uint32_t displaced = past->recent[i];
        past->recent[i] = carried;
        if ((carried = displaced) == leaf) return;
    }
    if (past->recent_count < most) past->recent[past->recent_count++] = carried;
}

/* `seen` says that the item had been in this sequence already. */
INLINE void past_remember(Past *past, uint32_t symbol, uint32_t leaf, bool seen) {
    uint64_t mark = hash(0, symbol);
    for (int order = LONGEST_ORDER; order; order--)
        past->orders[order] = past->orders[order - 1] * GOLDEN + mark;
    past->last_leaves[2] = past->last_leaves[1];
    past->last_leaves[1] = past->last_leaves[0];
    past->last_leaves[0] = leaf;
    past->run = symbol == past->last_symbol ? past->run + 1 : 1;
    past->last_symbol = symbol;
    if (symbol == END) {
        past->sequence++;
        past->position = past->run = past->in_itemset = past->itemset_count = 0;
        past->prefix = past->multiset = past->set = 0;
        past->recent_count = 0;
        return;
    }
    mark = hash(hash(0, symbol >> 1), 0);
    past->position++;
    past->in_itemset = is_joined(symbol) ? past->in_itemset + 1 : 1;
    past->itemset_count += !is_joined(symbol);
    past->prefix = hash(past->prefix, symbol);
    past->multiset += mark;
    past->set += seen ? 0 : mark;
}
