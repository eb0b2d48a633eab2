/* Classes of ASCII characters, and runs of digits. */
#pragma once

#include "../support/arrays.h"

typedef const uint8_t *Cursor;

/* Of a decimal number that is sure to fit 64 bits. */
enum { MAX_DIGITS = 19 };

INLINE bool is_digit(uint8_t c) { return c >= '0' && c <= '9'; }
INLINE bool is_letter(uint8_t c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }
INLINE bool is_alphanumeric(uint8_t c) { return is_digit(c) || is_letter(c); }
INLINE bool is_hex(uint8_t c) { return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }

INLINE bool begins_with(Cursor p, Cursor end, Bytes text) {
    if ((size_t)(end - p) < text.size) return false;
    if (text.size < 8) return same_bytes((Bytes){p, text.size}, text);
    for (size_t i = 0; i < text.size - 8; i += 8)
        if (load_word(p + i) != load_word(text.at + i)) return false;
    return load_word(p + text.size - 8) == load_word(text.at + text.size - 8);
}

/* Counts no further than MAX_DIGITS + 1. */
INLINE int count_digits(Cursor p, Cursor end) {
    int count = 0;
    while (p + count < end && count <= MAX_DIGITS && is_digit(p[count])) count++;
    return count;
}

INLINE uint64_t digits_value(uint64_t value, Cursor p, int count) {
    while (count--) value = 10 * value + (uint64_t)(*p++ - '0');
    return value;
}

/* Returns the end of a whole run of hexadecimal digits of one case, or p. */
static inline Cursor scan_hex(Cursor p, Cursor end, bool *lower, bool *upper) {
    Cursor stop = p;
    for (; stop < end && is_hex(*stop); stop++) {
        *lower |= *stop >= 'a';
        *upper |= *stop >= 'A' && *stop <= 'F';
    }
    return (*lower && *upper) || (stop < end && is_letter(*stop)) ? p : stop;
}
