/* What the item model is told in advance: each item's class, and the order in which items arrive
 * (spec/blocks.md, 8, Codings 2 and 3). */
#include "../../binding/kernel.h"
#include "../../support/ranks.h"

/* An item's skip is how many items yet to arrive lie between the last arrival and it,
 * going upwards and round. Ids given out in order of appearance all have skip 0. */
KERNEL(census_take, (symbols, symbols)(size, alphabet_size), (numbers, classes)(numbers, skips)) {
    symbols_check(job, in->symbols, in->alphabet_size);
    uint64_t *counts = EXTEND(job, &out->classes, uint64_t, in->alphabet_size);
    Ranks waiting = ranks_new(job, in->alphabet_size, true);
    for (size_t i = 0, last = 0; i < in->symbols.count; i++) {
        if (in->symbols.at[i] == END || counts[item_of(in->symbols.at[i])]++) continue;
        size_t rank = ranks_below(&waiting, item_of(in->symbols.at[i]));
        PUSH(job, &out->skips, uint64_t, (rank + waiting.members - last) % waiting.members);
        ranks_change(&waiting, item_of(in->symbols.at[i]), -1);
        last = rank;
    }
    require(job, !waiting.members, "an item never occurs");
    for (size_t item = 0; item < in->alphabet_size; item++)
        counts[item] = (uint64_t)bit_length(counts[item] - 1);
}

/* The items in order of arrival, and for each item its rank in that order on a log scale.
 * That is the context for its class, since frequent items tend to arrive early. */
KERNEL(census_arrivals, (numbers, skips), (numbers, arrivals)(numbers, log_ranks)) {
    uint64_t *order = EXTEND(job, &out->arrivals, uint64_t, in->skips.count),
             *logs = EXTEND(job, &out->log_ranks, uint64_t, in->skips.count);
    Ranks waiting = ranks_new(job, in->skips.count, true);
    for (size_t i = 0, last = 0; i < in->skips.count; i++) {
        require(job, in->skips.at[i] < waiting.members, "a new item is not in the alphabet");
        last = (last + in->skips.at[i]) % waiting.members;
        order[i] = ranks_member(&waiting, last);
        logs[order[i]] = (uint64_t)bit_length(i * i);
        ranks_change(&waiting, order[i], -1);
    }
}
