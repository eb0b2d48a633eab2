/* Reading a number or a time as a form's codes say. Each returns the end of the text, or NULL unless the
 * codes would print exactly that. */
#pragma once

#include "forms.h"

/* Reads up to `most` digits. */
INLINE Cursor match_digits(Cursor p, Cursor end, int most, uint64_t *value) {
    for (end = end - p > most ? p + most : end; p < end && is_digit(*p); p++)
        *value = 10 * *value + (*p - '0');
    return p;
}

/* At least `width` digits, and no more zeros in front than that takes. */
INLINE Cursor match_padded(Cursor p, Cursor end, int width, int most, uint64_t *value) {
    *value = 0;
    Cursor stop = match_digits(p, end, most, value);
    return stop - p == width || (stop - p > width && *p != '0') ? stop : NULL;
}

INLINE Cursor match_signed(Cursor p, Cursor end, int decimals, uint64_t *value) {
    bool negative = p < end && *p == '-';
    if (!(p = match_padded(p + negative, end, 1, MAX_DIGITS - decimals, value))) return NULL;
    if (decimals) {
        Cursor first = p + 1;
        if (p == end || *p != '.' || (p = match_digits(first, end, decimals, value)) != first + decimals)
            return NULL;
    }
    if (*value >> 63 || (negative && !*value)) return NULL;
    *value = negative ? -*value : *value;
    return p;
}

INLINE Cursor match_hex(Cursor p, Cursor end, int code, uint64_t *value) {
    unsigned ten = code < CODE_HEX + MAX_HEX ? 'a' : 'A', width = (unsigned)code % MAX_HEX + 1, odd = 0;
    if (end - p < width) return NULL;
    uint64_t number = 0;
    for (end = p + width; p < end; p++) {
        odd |= (*p - (unsigned)'0' > 9) & (*p - ten > 5);
        number = number << 4 | ((*p & 15u) + 9 * (*p >> 6));
    }
    *value = number;
    return odd ? NULL : p;
}

/* The last time that was read by some codes: its text up to the seconds, the codes that are left then, and
 * its number without them. */
typedef struct {
    Bytes text, rest;
    uint64_t minute;
} KnownMinute;

Cursor match_time(Cursor p, Cursor end, Bytes codes, KnownMinute *known, uint64_t *value);
