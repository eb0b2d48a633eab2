#include "tree.h"

/* Splits the leaves from `low` up to `high` where the two sides' weights are closest. */
static int32_t grow(Tree *tree, const uint64_t *below, uint32_t low, uint32_t high, int32_t *count) {
    if (high - low == 1) return ~(int32_t)low;
    int32_t index = (*count)++;
    uint32_t split = low + 1;
    while (split < high - 1 && below[split] + below[split + 1] < below[low] + below[high]) split++;
    Node *node = &tree->nodes[index];
    node->split = split;
    node->child[0] = grow(tree, below, low, split, count);
    node->child[1] = grow(tree, below, split, high, count);
    return index;
}

Tree tree_build(Job *job, Numbers classes, size_t sequences, size_t count) {
    uint64_t fewest_symbols = classes.count + sequences;
    uint32_t repeating = 0;
    for (size_t item = 0; item < classes.count; item++) {
        require(job, classes.at[item] < 32, "a frequency class is too high");
        fewest_symbols += (uint64_t)1 << classes.at[item] >> 1;
        repeating += classes.at[item] != 0;
    }
    require(job, classes.count && sequences && fewest_symbols <= count && count <= MAX_SYMBOLS,
            "the frequency classes do not fit the number of items");
    Tree tree = {.new_leaf = repeating, .end_leaf = repeating + 1};
    tree.nodes = NEW(job, Node, repeating + 2);
    tree.leaves = NEW(job, Leaf, repeating + 2);
    tree.leaf_of = NEW(job, uint32_t, classes.count);
    tree.item_of = NEW(job, uint32_t, repeating);
    uint64_t *below = NEW(job, uint64_t, repeating + 3);
    for (uint32_t item = 0, leaf = 0; item < classes.count; item++) {
        tree.leaf_of[item] = classes.at[item] ? leaf : tree.new_leaf;
        if (!classes.at[item]) continue;
        tree.item_of[leaf] = item;
        tree.leaves[leaf].fewest = 1u << (classes.at[item] - 1);
        below[leaf + 1] = below[leaf] + 3 * tree.leaves[leaf].fewest - 1;
        leaf++;
    }
    tree.leaves[tree.new_leaf].remaining = 2 * (uint32_t)classes.count;
    tree.leaves[tree.end_leaf].remaining = 2 * (uint32_t)sequences;
    for (uint32_t leaf = tree.new_leaf; leaf <= tree.end_leaf; leaf++)
        below[leaf + 1] = below[leaf] + tree.leaves[leaf].remaining;
    int32_t nodes = 0;
    grow(&tree, below, 0, repeating + 2, &nodes);
    job_free(below);
    for (int32_t index = 0; index <= nodes; index++) tree.nodes[index].quick = tree.nodes[index].slow = EVEN;
    for (uint32_t leaf = tree.new_leaf; leaf <= tree.end_leaf; leaf++)
        for (int32_t index = 0; index >= 0;) {
            Node *node = &tree.nodes[index];
            node->remaining[leaf >= node->split] += tree.leaves[leaf].remaining;
            index = node->child[leaf >= node->split];
        }
    return tree;
}
