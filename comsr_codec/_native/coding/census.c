#include "census.h"

#include "../support/ranks.h"

void census_take(Job *job, Symbols symbols, size_t items, Buffer *classes, Buffer *hops) {
    symbols_check(job, symbols, items);
    uint64_t *counts = EXTEND(job, classes, uint64_t, items);
    Ranks waiting = ranks_new(job, items, true);
    for (size_t i = 0, last = 0; i < symbols.count; i++) {
        if (symbols.at[i] == END || counts[item_of(symbols.at[i])]++) continue;
        size_t rank = ranks_below(&waiting, item_of(symbols.at[i]));
        PUSH(job, hops, uint64_t, (rank + waiting.members - last) % waiting.members);
        ranks_change(&waiting, item_of(symbols.at[i]), -1);
        last = rank;
    }
    require(job, !waiting.members, "an item never occurs");
    for (size_t item = 0; item < items; item++) counts[item] = (uint64_t)bit_length(counts[item] - 1);
}

void census_arrivals(Job *job, Numbers hops, Buffer *arrivals, Buffer *lateness) {
    uint64_t *order = EXTEND(job, arrivals, uint64_t, hops.count),
             *late = EXTEND(job, lateness, uint64_t, hops.count);
    Ranks waiting = ranks_new(job, hops.count, true);
    for (size_t i = 0, last = 0; i < hops.count; i++) {
        require(job, hops.at[i] < waiting.members, "a new item is not in the alphabet");
        last = (last + hops.at[i]) % waiting.members;
        order[i] = ranks_member(&waiting, last);
        late[order[i]] = (uint64_t)bit_length(i * i);
        ranks_change(&waiting, order[i], -1);
    }
}
