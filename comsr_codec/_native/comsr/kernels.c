#include "../binding/kernel.h"
#include "cover.h"
#include "mine.h"
#include "tally.h"

CONSTANT(WINDOW)
CONSTANT(RULE_WORDS)

KERNEL(mine,
       (symbols, symbols)(size, alphabet_size)(size, support)(real, confidence)(size, antecedent)
       (size, consequent)(size, rules)(size, steps),
       (numbers, rules)) {
    MiningLimits limits = {in->support, in->confidence, in->antecedent, in->consequent, in->rules, in->steps};
    mine(job, in->symbols, in->alphabet_size, limits, &out->rules);
}

KERNEL(tally_supports, (symbols, symbols)(size, alphabet_size)(numbers, rules), (numbers, rules)) {
    tally_supports(job, in->symbols, in->alphabet_size, in->rules, &out->rules);
}

KERNEL(tally_usage, (symbols, symbols)(size, alphabet_size)(numbers, larger), (numbers, usage)) {
    tally_usage(job, in->symbols, in->alphabet_size, in->larger, &out->usage);
}

/* A database and a code set. Unless `given`, the base is ComSR_ful's and `pairs` is not read. */
#define CODE_SET (symbols, symbols)(size, alphabet_size)(numbers, larger)(flag, given)(numbers, pairs)

KERNEL(cover_records,
       CODE_SET (size, first)(size, end),
       (numbers, outlines)(numbers, items)(numbers, positions)) {
    cover_records(job, in->symbols, in->alphabet_size, in->larger, in->given ? &in->pairs : NULL, in->first,
                  in->end, (Records){&out->outlines, &out->items, &out->positions});
}

KERNEL(search_start, CODE_SET (size, leftover_cost), (handle, search)) {
    out->search = search_start(job, in->symbols, in->alphabet_size, in->larger, in->given ? &in->pairs : NULL,
                               (int)in->leftover_cost);
}

KERNEL(search_length, (handle, search), (size, length)) { out->length = (size_t)search_length(in->search); }

KERNEL(search_steps, (handle, search), (size, steps)) { out->steps = search_steps(in->search); }

KERNEL(search_length_with, (handle, search)(size, rank), (size, length)) {
    out->length = (size_t)search_length_with(in->search, in->rank);
}

KERNEL(search_add, (handle, search)(size, rank), ) { search_add(in->search, in->rank); }
