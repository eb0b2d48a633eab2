/* The binary tree whose decisions spell a symbol, and the counts kept at its nodes
 * (spec/models.md, 5, The tree).
 *
 * Its leaves are the items that occur more than once, in order, then NEW, for any item's
 * first occurrence, and END. Encoder and decoder know each item's class, the bit length of its
 * number of repeats. So they can estimate how many repeats remain, and the odds between a
 * node's two sides are an order-0 prediction that counts down. */
#pragma once

#include "../../support/arrays.h"
#include "../mixing/logistic.h"

/* Halving by weight makes no path longer than log2 of the total weight, plus two. */
enum { MAX_DEPTH = 40, MAX_SYMBOLS = 1 << 26 };

typedef struct {
    int32_t child[2]; /* a node, or ~leaf */
    uint32_t split;   /* the first leaf on the 1 side */
    uint32_t uses;    /* how often the network has learnt at this node */
    /* The arrays have an element for each side, summed over its leaves. */
    uint32_t remaining[2];                        /* repeats still to come, in halves */
    uint32_t occurred[2];                         /* occurrences so far */
    uint32_t sequence;                            /* the next three count as 0 in any other sequence */
    uint32_t remaining_seen[2], occurred_seen[2]; /* the same, of the items seen in this sequence */
    uint32_t in_sequence[2];                      /* occurrences in this sequence */
    uint16_t quick, slow;                         /* running means of the node's decisions */
} Node;

typedef struct {
    uint32_t remaining, repeats;
    uint32_t fewest;   /* repeats that its class allows */
    uint32_t sequence; /* the last that it occurred in */
} Leaf;

typedef struct {
    Node *nodes; /* the root first; one spare at the end, for the "joined" decision */
    Leaf *leaves;
    uint32_t new_leaf, end_leaf;
    uint32_t *leaf_of, *item_of; /* an item that occurs once has new_leaf */
    /* For the last item with a leaf: what remains of all greater leaves, and by depth, of those
     * that its path has turned away from. */
    uint32_t greater, passed[MAX_DEPTH];
} Tree;

Tree tree_build(Job *job, Numbers classes, size_t sequences, size_t count);

/* Returns a node, with its counts for an earlier sequence cleared. */
INLINE Node *tree_node(Tree *tree, int32_t index, uint32_t sequence, bool with_occurred) {
    Node *node = &tree->nodes[index];
    uint32_t keep = -(uint32_t)(node->sequence == sequence);
    node->sequence = sequence;
    for (int side = 0; side < 2; side++) {
        node->remaining_seen[side] &= keep;
        node->in_sequence[side] &= keep;
        if (with_occurred) node->occurred_seen[side] &= keep;
    }
    return node;
}

/* Counts one NEW or END. */
INLINE void tree_spend(Job *job, Tree *tree, uint32_t leaf) {
    require(job, tree->leaves[leaf].remaining, "too many sequences or new items");
    tree->leaves[leaf].remaining -= 2;
    for (int32_t index = 0; index >= 0;) {
        Node *node = &tree->nodes[index];
        int side = leaf >= node->split;
        node->remaining[side] -= 2;
        node->occurred[side]++;
        index = node->child[side];
    }
}

/* Counts one occurrence of an item. Returns whether it had been in this sequence already. */
INLINE bool tree_tally(Job *job, Tree *tree, uint32_t leaf, bool repeat, uint32_t sequence,
                       bool with_occurred) {
    Leaf *own = &tree->leaves[leaf];
    require(job, !repeat || own->remaining, "an item repeats more often than its class allows");
    own->repeats += repeat;
    /* Twice the middle of the range that the remaining repeats can still lie in. */
    uint32_t remaining = MAX(own->fewest, own->repeats) + 2 * own->fewest - 1 - 2 * own->repeats;
    uint32_t change = remaining - own->remaining;
    bool seen = own->sequence == sequence;
    uint32_t remaining_seen = seen ? change : remaining, occurred_seen = seen ? 1 : own->repeats + 1;
    own->remaining = remaining;
    own->sequence = sequence;
    int depth = 0;
    uint32_t passed = 0; /* what remains on the greater side so far */
    for (int32_t index = 0; index >= 0; depth++) {
        Node *node = tree_node(tree, index, sequence, with_occurred);
        int side = leaf >= node->split;
        node->remaining[side] += change;
        node->remaining_seen[side] += remaining_seen;
        if (with_occurred) node->occurred[side]++, node->occurred_seen[side] += occurred_seen;
        node->in_sequence[side]++;
        tree->passed[depth] = passed += node->remaining[1] & (uint32_t)(side - 1);
        index = node->child[side];
    }
    tree->greater = passed;
    return seen;
}
