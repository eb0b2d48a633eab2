/* Coding 1 (spec/blocks.md, 8): symbols as varints of their ranks by frequency, ready for zstd. */
#include "../../binding/kernel.h"
#include "../columns/numbers.h"

enum { CLASSES = 65 };

/* Within a class the items keep their order, so ids given out in sequence stay in sequence. */
static uint32_t *ranks_of(Job *job, Numbers classes) {
    uint32_t next[CLASSES] = {0}, *ranks = NEW(job, uint32_t, classes.count);
    for (size_t i = 0; i < classes.count; i++) {
        require(job, classes.at[i] < CLASSES, "a frequency class is too high");
        if (classes.at[i]) next[classes.at[i] - 1]++;
    }
    for (int k = CLASSES - 1; k--;) next[k] += next[k + 1];
    for (size_t i = 0; i < classes.count; i++) ranks[i] = next[classes.at[i]]++;
    return ranks;
}

/* `classes` has a number for END and then for each item; higher classes rank first. */
KERNEL(ranked_encode,
       (symbols, symbols)(size, alphabet_size)(flag, itemsets),
       (numbers, classes)(bytes, data)) {
    symbols_check(job, in->symbols, in->alphabet_size);
    uint64_t *counts = EXTEND(job, &out->classes, uint64_t, in->alphabet_size + 1);
    for (size_t i = 0; i < in->symbols.count; i++) counts[in->symbols.at[i] >> 1]++;
    for (size_t i = 0; i <= in->alphabet_size; i++) counts[i] = (uint64_t)bit_length(counts[i] >> 1);
    const uint32_t *ranks = ranks_of(job, (Numbers){counts, in->alphabet_size + 1});
    uint8_t *at = buffer_extend(job, &out->data, 5 * in->symbols.count);
    for (size_t i = 0; i < in->symbols.count; i++)
        at = varint_put(at, (uint64_t)ranks[in->symbols.at[i] >> 1] << in->itemsets |
                                is_joined(in->symbols.at[i]));
    out->data.size = (size_t)(at - out->data.at);
}

KERNEL(ranked_decode, (bytes, data)(numbers, classes)(flag, itemsets)(size, count), (symbols, symbols)) {
    require(job, in->count <= in->data.size, "a stream holds too few items");
    const uint32_t *ranks = ranks_of(job, in->classes);
    size_t codes = in->classes.count << in->itemsets, at = 0;
    uint32_t *by_code = NEW(job, uint32_t, codes), *decoded = EXTEND(job, &out->symbols, uint32_t, in->count);
    for (uint32_t i = 0; i < in->classes.count; i++)
        for (uint32_t joined = 0; joined <= in->itemsets; joined++)
            by_code[ranks[i] << in->itemsets | joined] = 2 * i + joined;
    for (size_t i = 0; i < in->count; i++) {
        uint64_t code;
        if (at + 1 < in->data.size && (in->data.at[at] & in->data.at[at + 1]) < 128) {
            /* One byte or two, without a branch: which it is cannot be predicted. */
            uint32_t more = in->data.at[at] >> 7;
            code = (in->data.at[at] & 127u) | ((uint32_t)in->data.at[at + 1] << 7 & -more);
            at += 1 + more;
        } else {
            code = varint_get(job, in->data, &at);
        }
        require(job, code < codes, "an item is not in the alphabet");
        decoded[i] = by_code[code];
    }
    require(job, at == in->data.size, "a stream holds too many items");
}
