/* A table of words from Python. Each string is a word in lower case and then two bytes, its kind and its
 * value. They are in the order of the words' lengths, and then of their bytes. */
#pragma once

#include "scan.h"

typedef struct {
    uint8_t kind, value;
} Meaning;

INLINE uint8_t lowered(uint8_t c) { return c >= 'A' && c <= 'Z' ? c | 32 : c; }

INLINE Cursor skip_letters(Cursor p, Cursor end) {
    while (p < end && (is_letter(*p) || *p >= 0x80)) p++;
    return p;
}

INLINE bool is_at(Cursor p, Cursor end, const char *set) {
    for (; p < end && *set; set++)
        if (*p == (uint8_t)*set) return true;
    return false;
}

/* The kind is 0 for a word that is not listed. */
static inline Meaning look_up(Strings words, Bytes word) {
    for (size_t low = 0, high = words.count; word.size && low < high;) {
        size_t middle = (low + high) / 2;
        Bytes listed = string_at(words, middle);
        ptrdiff_t order = (ptrdiff_t)(word.size + 2) - (ptrdiff_t)listed.size;
        for (size_t i = 0; !order && i < word.size; i++) order = lowered(word.at[i]) - listed.at[i];
        if (!order) return (Meaning){listed.at[word.size], listed.at[word.size + 1]};
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return (Meaning){0};
}
