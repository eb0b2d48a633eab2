#include "census.h"

#include "../../support/ranks.h"

void census_take(Job *job, Symbols symbols, size_t alphabet_size, Buffer *classes, Buffer *skips) {
    symbols_check(job, symbols, alphabet_size);
    uint64_t *counts = EXTEND(job, classes, uint64_t, alphabet_size);
    Ranks waiting = ranks_new(job, alphabet_size, true);
    for (size_t i = 0, last = 0; i < symbols.count; i++) {
        if (symbols.at[i] == END || counts[item_of(symbols.at[i])]++) continue;
        size_t rank = ranks_below(&waiting, item_of(symbols.at[i]));
        PUSH(job, skips, uint64_t, (rank + waiting.members - last) % waiting.members);
        ranks_change(&waiting, item_of(symbols.at[i]), -1);
        last = rank;
    }
    require(job, !waiting.members, "an item never occurs");
    for (size_t item = 0; item < alphabet_size; item++) counts[item] = (uint64_t)bit_length(counts[item] - 1);
}

void census_arrivals(Job *job, Numbers skips, Buffer *arrivals, Buffer *log_ranks) {
    uint64_t *order = EXTEND(job, arrivals, uint64_t, skips.count),
             *logs = EXTEND(job, log_ranks, uint64_t, skips.count);
    Ranks waiting = ranks_new(job, skips.count, true);
    for (size_t i = 0, last = 0; i < skips.count; i++) {
        require(job, skips.at[i] < waiting.members, "a new item is not in the alphabet");
        last = (last + skips.at[i]) % waiting.members;
        order[i] = ranks_member(&waiting, last);
        logs[order[i]] = (uint64_t)bit_length(i * i);
        ranks_change(&waiting, order[i], -1);
    }
}
