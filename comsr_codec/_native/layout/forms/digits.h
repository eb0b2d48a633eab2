/* Printing numbers eight digits at a time. Each function may write up to eight bytes past its result. */
#pragma once

#include "../../support/bits.h"

enum { EIGHT_DIGITS = 100000000 };

/* Splits each pair of bytes, which holds a number below 100, into its digits. */
INLINE uint64_t split_pairs(uint64_t pairs) {
    uint64_t tens = pairs * 103 >> 10 & UINT64_C(0x000F000F000F000F);
    return tens | (pairs - 10 * tens) << 8;
}

/* The digits of a number below EIGHT_DIGITS, the first in the lowest byte. */
INLINE uint64_t eight_digits(uint64_t number) {
    uint64_t high = (uint32_t)number / 10000, halves = high | (number - 10000 * high) << 32;
    uint64_t hundreds = halves * 10486 >> 20 & UINT64_C(0x0000007F0000007F);
    return split_pairs(hundreds | (halves - 100 * hundreds) << 16);
}

INLINE uint8_t *print_few(uint8_t *at, uint64_t number, int width) {
    uint64_t digits = eight_digits(number);
    int zeros = __builtin_ctzll(digits | (uint64_t)1 << 8 * (8 - width)) / 8;
    store_word(at, (digits + '0' * EACH_BYTE) >> 8 * zeros);
    return at + 8 - zeros;
}

/* Pads with zeros to `width`, which is from 1 to 24. */
INLINE uint8_t *print_decimal(uint8_t *at, uint64_t number, int width) {
    if (number < EIGHT_DIGITS && width <= 8) return print_few(at, number, width);
    uint64_t high = number / EIGHT_DIGITS;
    bool longest = high >= EIGHT_DIGITS || width > 16;
    if (longest) at = print_few(at, high / EIGHT_DIGITS, MAX(width - 16, 1));
    at = print_few(at, high % EIGHT_DIGITS, longest ? 8 : MAX(width - 8, 1));
    return print_few(at, number % EIGHT_DIGITS, 8);
}

/* Prints the number's low `width` digits, from 1 to 16. `ten` is 'a' or 'A'. */
INLINE uint8_t *print_hex(uint8_t *at, uint64_t number, int width, int ten) {
    number <<= 64 - 4 * width;
    for (int done = 0; done < width; done += 8, number <<= 32) {
        uint64_t digits = number >> 32;
        digits = (digits | digits << 16) & UINT64_C(0x0000FFFF0000FFFF);
        digits = (digits | digits << 8) & UINT64_C(0x00FF00FF00FF00FF);
        digits = __builtin_bswap64((digits | digits << 4) & 15 * EACH_BYTE);
        uint64_t letters = (digits + 6 * EACH_BYTE) >> 4 & EACH_BYTE;
        store_word(at + done, digits + '0' * EACH_BYTE + letters * (uint64_t)(ten - '0' - 10));
    }
    return at + width;
}
