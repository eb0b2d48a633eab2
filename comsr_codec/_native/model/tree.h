/* The binary tree whose decisions spell a symbol, and the masses kept at its nodes.
 *
 * Its leaves are the items that occur more than once, in order, then NEW, for any item's
 * first appearance, and END. Both sides know each item's class, the bit length of its
 * number of repeats, and so roughly what is left of it: its stock. */
#ifndef CSR_TREE_H
#define CSR_TREE_H

#include "../support/arrays.h"
#include "logistic.h"

/* Halving by weight makes no path longer than log2 of the total weight, plus two. */
enum { MAX_DEPTH = 40, MAX_SYMBOLS = 1 << 26 };

typedef struct {
    int32_t child[2]; /* a node, or ~leaf */
    uint32_t split;   /* the first leaf on the 1 side */
    uint32_t uses;
    uint32_t stock[2], used[2];                     /* repeats to come, in halves; appearances so far */
    uint32_t sequence;                              /* the one that the next three speak of */
    uint32_t stock_seen[2], used_seen[2], burst[2]; /* of its items; its own appearances */
    uint16_t recent[2];                             /* a quick and a slow mean of the decisions */
} Node;

typedef struct {
    uint32_t stock, repeats, fewest, sequence;
} Leaf;

typedef struct {
    Node *nodes; /* the root first; one spare at the end, for the "joined" decision */
    Leaf *leaves;
    uint32_t new_leaf, end_leaf;
    uint32_t *leaf_of, *item_of; /* an item that occurs once has new_leaf */
    /* For the last item with a leaf: the stock of all greater leaves, and by depth, of those
     * that its path has turned away from. */
    uint32_t greater, passed[MAX_DEPTH];
} Tree;

Tree tree_build(Job *job, Numbers classes, size_t sequences, size_t count);

INLINE Node *tree_node(Tree *tree, int32_t index, uint32_t sequence, bool with_used) {
    Node *node = &tree->nodes[index];
    uint32_t keep = -(uint32_t)(node->sequence == sequence);
    node->sequence = sequence;
    for (int side = 0; side < 2; side++) {
        node->stock_seen[side] &= keep;
        node->burst[side] &= keep;
        if (with_used) node->used_seen[side] &= keep;
    }
    return node;
}

/* Counts one NEW or END. */
INLINE void tree_spend(Job *job, Tree *tree, uint32_t leaf) {
    require(job, tree->leaves[leaf].stock, "too many sequences or new items");
    tree->leaves[leaf].stock -= 2;
    for (int32_t index = 0; index >= 0;) {
        Node *node = &tree->nodes[index];
        int side = leaf >= node->split;
        node->stock[side] -= 2;
        node->used[side]++;
        index = node->child[side];
    }
}

/* Counts one appearance of an item. Returns whether it had been in this sequence already. */
INLINE bool tree_count(Job *job, Tree *tree, uint32_t leaf, bool repeat, uint32_t sequence, bool with_used) {
    Leaf *own = &tree->leaves[leaf];
    require(job, !repeat || own->stock, "an item repeats more often than its class allows");
    own->repeats += repeat;
    /* Twice the middle of the range that the remaining repeats can still lie in. */
    uint32_t stock = MAX(own->fewest, own->repeats) + 2 * own->fewest - 1 - 2 * own->repeats;
    uint32_t change = stock - own->stock;
    bool seen = own->sequence == sequence;
    uint32_t stock_seen = seen ? change : stock, used_seen = seen ? 1 : own->repeats + 1;
    own->stock = stock;
    own->sequence = sequence;
    int depth = 0;
    uint32_t passed = 0; /* stock left on the greater side so far */
    for (int32_t index = 0; index >= 0; depth++) {
        Node *node = tree_node(tree, index, sequence, with_used);
        int side = leaf >= node->split;
        node->stock[side] += change;
        node->stock_seen[side] += stock_seen;
        if (with_used) node->used[side]++, node->used_seen[side] += used_seen;
        node->burst[side]++;
        tree->passed[depth] = passed += node->stock[1] & (uint32_t)(side - 1);
        index = node->child[side];
    }
    tree->greater = passed;
    return seen;
}

#endif
