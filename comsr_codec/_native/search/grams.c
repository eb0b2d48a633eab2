/* A block's grams: a bit, by a hash, for each run of four letters in its text. spec/parts.md is the format.
 */
#include "../binding/kernel.h"

enum { GRAM_LETTERS = 4, LETTER_BITS = 5, GRAMS = 1 << GRAM_LETTERS * LETTER_BITS };

/* A gram with fewer letters is below this. */
enum { LEAST_GRAM = GRAMS >> LETTER_BITS };

INLINE uint32_t next_gram(uint32_t gram, uint8_t byte) {
    return (gram << LETTER_BITS | (byte & 31u)) & (GRAMS - 1) &
           -(uint32_t)((uint8_t)((byte | 32) - 'a') < 26);
}

INLINE size_t gram_bit(uint32_t gram, size_t bytes) {
    return (size_t)((gram * GOLDEN >> 32) * 8 * bytes >> 32);
}

/* Takes three bits for a gram, or fewer to stay within `most` bytes. Gives none if most bits would be set. */
KERNEL(grams_make, (bytes, text)(size, most), (bytes, grams)) {
    bool *seen = NEW(job, bool, GRAMS);
    for (size_t i = 0, gram = 0; i < in->text.size; i++)
        seen[gram = next_gram((uint32_t)gram, in->text.at[i])] = true;
    size_t count = 0;
    for (uint32_t gram = LEAST_GRAM; gram < GRAMS; gram++) count += seen[gram];
    size_t size = MIN(in->most, 3 * count / 8 + 1);
    if (!size || count > 12 * size) return;
    uint8_t *grams = memset(buffer_extend(job, &out->grams, size), 0, size);
    for (uint32_t gram = LEAST_GRAM; gram < GRAMS; gram++)
        if (seen[gram]) grams[gram_bit(gram, size) / 8] |= (uint8_t)(1 << gram_bit(gram, size) % 8);
}

KERNEL(grams_may_hold, (bytes, grams)(bytes, needle), (flag, may)) {
    require(job, in->grams.size < GRAMS << 8, "there are too many grams");
    out->may = true;
    for (size_t i = 0, gram = 0; i < in->needle.size && in->grams.size; i++) {
        size_t bit = gram_bit((uint32_t)(gram = next_gram((uint32_t)gram, in->needle.at[i])), in->grams.size);
        out->may &= gram < LEAST_GRAM || in->grams.at[bit / 8] >> bit % 8 & 1;
    }
}
