#include "ranked.h"

#include "../../support/bits.h"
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

void ranked_encode(Job *job, Symbols symbols, size_t alphabet_size, bool itemsets, Buffer *classes,
                   Buffer *out) {
    symbols_check(job, symbols, alphabet_size);
    uint64_t *counts = EXTEND(job, classes, uint64_t, alphabet_size + 1);
    for (size_t i = 0; i < symbols.count; i++) counts[symbols.at[i] >> 1]++;
    for (size_t i = 0; i <= alphabet_size; i++) counts[i] = (uint64_t)bit_length(counts[i] >> 1);
    const uint32_t *ranks = ranks_of(job, (Numbers){counts, alphabet_size + 1});
    uint8_t *at = buffer_extend(job, out, 5 * symbols.count);
    for (size_t i = 0; i < symbols.count; i++)
        at = varint_put(at, (uint64_t)ranks[symbols.at[i] >> 1] << itemsets | is_joined(symbols.at[i]));
    out->size = (size_t)(at - out->at);
}

void ranked_decode(Job *job, Bytes bytes, Numbers classes, bool itemsets, size_t count, Buffer *symbols) {
    require(job, count <= bytes.size, "a stream holds too few items");
    const uint32_t *ranks = ranks_of(job, classes);
    size_t codes = classes.count << itemsets, at = 0;
    uint32_t *by_code = NEW(job, uint32_t, codes), *out = EXTEND(job, symbols, uint32_t, count);
    for (uint32_t i = 0; i < classes.count; i++)
        for (uint32_t joined = 0; joined <= itemsets; joined++)
            by_code[ranks[i] << itemsets | joined] = 2 * i + joined;
    for (size_t i = 0; i < count; i++) {
        uint64_t code;
        if (at + 1 < bytes.size && (bytes.at[at] & bytes.at[at + 1]) < 128) {
            /* One byte or two, without a branch: which it is cannot be predicted. */
            uint32_t more = bytes.at[at] >> 7;
            code = (bytes.at[at] & 127u) | ((uint32_t)bytes.at[at + 1] << 7 & -more);
            at += 1 + more;
        } else {
            code = varint_get(job, bytes, &at);
        }
        require(job, code < codes, "an item is not in the alphabet");
        out[i] = by_code[code];
    }
    require(job, at == bytes.size, "a stream holds too many items");
}
