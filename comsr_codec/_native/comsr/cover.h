/* The cover and its length: the paper's Algorithm 2, CompressLength.
 *
 * mine.h finds the candidates. The sequences are covered in windows (windows.h), first by the larger rules
 * and then by the 1x1 rules (base.h). tally.h counts given rules without a search. refine/ is the search
 * for coding rules. */
#pragma once

#include "base.h"

/* A code set under search: a base, and those of `larger` that have been added. */
typedef struct Search Search;

/* `larger` is in code set order. `pairs` is the base, or NULL for ComSR_ful's. */
Search *search_start(Job *job, Symbols symbols, size_t alphabet_size, Numbers larger, const Numbers *pairs,
                     int leftover_cost);

/* The length of the code set with larger[rank] in it as well. */
int64_t search_length_with(Search *search, size_t rank);
void search_add(Search *search, size_t rank);
int64_t search_length(const Search *search);
uint64_t search_steps(const Search *search);

/* Covers the sequences from `first` up to `end`. For each record, appends its sequence,
 * |X| and |Y| to `outlines`, and its items and their positions, X's first, to the other two. */
typedef struct {
    Buffer *outlines, *items, *positions;
} Records;
void cover_records(Job *job, Symbols symbols, size_t alphabet_size, Numbers larger, const Numbers *pairs,
                   size_t first, size_t end, Records records);
