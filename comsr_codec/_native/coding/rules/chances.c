#include "chances.h"

/* Up to eight bits at a time divide the range into equal parts. */
INLINE uint32_t raw_bits(Coder *coder, int count, uint64_t value) {
    uint32_t result = 0;
    while (count > 0) {
        int bits = MIN(count, 8);
        count -= bits;
        coder->range >>= bits;
        uint32_t part = decoding(coder) ? coder->value / coder->range : value >> count & ((1u << bits) - 1);
        require(coder->job, !(part >> bits), "a number in a rule table is out of range");
        if (decoding(coder)) coder->value -= part * coder->range;
        else coder_advance(coder, part * coder->range);
        for (; coder->range < RANGE_FLOOR; coder->range <<= 8) coder_shift(coder);
        result = result << bits | part;
    }
    return result;
}

uint32_t code_raw_bits(Coder *coder, int count, uint64_t value) { return raw_bits(coder, count, value); }

INLINE uint32_t number(Coder *coder, Chances *chances, uint64_t value) {
    int length = 0;
    for (int step = 0; step < LENGTH_STEPS && length == 7 * step; step++) {
        int wanted = MIN(bit_length(value) - length, 7), node = 1;
        for (int bit = 2; bit >= 0; bit--)
            node = 2 * node + code_flag(coder, &chances->lengths[step][node], wanted >> bit & 1);
        length += node - 8;
    }
    if (length < 2) return (uint32_t)length;
    uint32_t result = 1;
    int left = length - 1;
    while (length <= SHORT_NUMBER && left && result < 4)
        result = 2 * result + code_flag(coder, &chances->bits[length][result], value >> --left & 1);
    return result << left | raw_bits(coder, left, value);
}

uint32_t code_value(Coder *coder, Chances *chances, uint64_t value) {
    if (!decoding(coder)) return number(coder, chances, value);
    /* A copy that is known to decode stays in registers. */
    Coder own = *coder;
    own.output = NULL;
    uint32_t result = number(&own, chances, 0);
    coder->position = own.position, coder->range = own.range, coder->value = own.value;
    return result;
}
