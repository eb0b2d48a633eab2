#include "../../binding/kernel.h"
#include "census.h"
#include "ranked.h"

KERNEL(ranked_encode,
       (symbols, symbols)(size, alphabet_size)(flag, itemsets),
       (numbers, classes)(bytes, data)) {
    ranked_encode(job, in->symbols, in->alphabet_size, in->itemsets, &out->classes, &out->data);
}

KERNEL(ranked_decode, (bytes, data)(numbers, classes)(flag, itemsets)(size, count), (symbols, symbols)) {
    ranked_decode(job, in->data, in->classes, in->itemsets, in->count, &out->symbols);
}

KERNEL(census_take, (symbols, symbols)(size, alphabet_size), (numbers, classes)(numbers, skips)) {
    census_take(job, in->symbols, in->alphabet_size, &out->classes, &out->skips);
}

KERNEL(census_arrivals, (numbers, skips), (numbers, arrivals)(numbers, log_ranks)) {
    census_arrivals(job, in->skips, &out->arrivals, &out->log_ranks);
}
