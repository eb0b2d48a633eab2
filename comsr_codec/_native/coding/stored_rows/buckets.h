/* The buckets that code some offsets in the fewest bits, counting their own.
 *
 * A bucket is a power of two wide and starts at a multiple of that. So the candidates are the nodes of the
 * offsets' binary trie, and a node is split if its halves are cheaper. A common offset ends up alone. */
#pragma once

#include "../rules/lengths.h"
#include "models.h"

typedef struct {
    uint64_t offset; /* with its sign flipped, so that it orders as unsigned */
    uint32_t count, number;
} Tally;

/* Its arrays serve for one fit after another. */
typedef struct {
    Tally *tallies;
    uint32_t *table;
    uint32_t *numbers; /* by offset: its tally's number */
    uint16_t *owners;  /* by that number: its bucket */
    uint32_t *ends;    /* by bucket: the end of its tallies */
    Bucket *buckets;
    size_t count, distinct; /* of buckets, and of tallies */
    uint64_t unit;
    Length toll, own_length; /* of a bucket, and of those that more offsets of the sort would share */
} Fitter;

Fitter fitter_new(Job *job, size_t most);

/* The root of the weight that is stored for a count. */
INLINE uint16_t root_of(size_t count) {
    size_t root = 0;
    for (size_t bit = (size_t)1 << bit_length(count) / 2; bit; bit /= 2)
        root += (root + bit) * (root + bit - 1) < count ? bit : 0;
    return (uint16_t)MAX(root, 1);
}

/* Returns the length of the offsets, less `own_length`. */
Length fit_buckets(Fitter *fitter, const uint64_t *offsets, size_t count);

/* After a fit: weighs the buckets, notes which owns each tally, and gives each tally's offset in units. */
void fit_owners(Fitter *fitter, uint64_t *offsets);
