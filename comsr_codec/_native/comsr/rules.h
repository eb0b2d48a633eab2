/* Sequential rules as flat 64-bit words, and the index that mining and covering share. */
#pragma once

#include "../support/arrays.h"

/* A list of rules holds each of these, followed by the items of X and then of Y. */
typedef struct {
    uint64_t support, antecedent_support, usage, antecedent, consequent;
    uint64_t items[];
} Rule;

enum { RULE_WORDS = sizeof(Rule) / sizeof(uint64_t) };

typedef struct {
    const Rule **at;
    size_t count;
} Rules;

INLINE size_t rule_size(const Rule *rule) { return rule->antecedent + rule->consequent; }

Rules rules_read(Job *job, Numbers words, size_t alphabet_size);
Rule *rules_add(Job *job, Buffer *words, size_t antecedent, size_t consequent);

/* Where one item stands in one sequence: its first and its last itemset.
 * x ==> y holds there exactly when first(x) < last(y). */
typedef struct {
    uint32_t item, sequence, first, last;
} Extent;

/* The extents grouped by sequence, and again by item. */
typedef struct {
    size_t sequences, alphabet_size;
    Extent *extents;
    uint32_t *sequence_starts, *item_starts, *by_item;
} Index;

/* Indexes the items for which `wanted` is true, or all if it is NULL. */
Index index_build(Job *job, Symbols symbols, size_t alphabet_size, const bool *wanted);

/* Fills in the extents' grouping by item. */
void index_invert(Job *job, Index *index);

INLINE uint32_t index_support(const Index *index, size_t item) {
    return index->item_starts[item + 1] - index->item_starts[item];
}

/* Counts the support of x ==> y into supports[y], which must be zero, for every y.
 * Lists each y with any support in `found`, and returns how many there are. */
size_t index_count_pairs(const Index *index, size_t x, uint32_t *supports, uint32_t *found);
