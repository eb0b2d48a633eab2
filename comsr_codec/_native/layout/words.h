/* A table of words from Python. Each string is a word in lower case and then two bytes, its kind and its
 * value. */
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

enum { WORD_SLOTS = 2048 };

typedef struct {
    Strings listed;
    uint16_t slots[WORD_SLOTS]; /* 1 + a word's place, or 0 */
} Words;

INLINE size_t word_slot(Bytes word) {
    size_t ends =
        (word.at[0] | 32u) * 961 + (word.at[word.size / 2] | 32u) * 31 + (word.at[word.size - 1] | 32u);
    return (ends * 13 + word.size * 157) % WORD_SLOTS;
}

static inline const Words *words_of(Job *job, Strings listed) {
    require(job, 2 * listed.count < WORD_SLOTS, "there are too many words");
    Words *words = NEW(job, Words, 1);
    words->listed = listed;
    for (size_t i = 0; i < listed.count; i++) {
        Bytes word = string_at(listed, i);
        require(job, word.size > sizeof(Meaning), "a word is empty");
        size_t slot = word_slot((Bytes){word.at, word.size - sizeof(Meaning)});
        while (words->slots[slot]) slot = (slot + 1) % WORD_SLOTS;
        words->slots[slot] = (uint16_t)(i + 1);
    }
    return words;
}

/* The kind is 0 for a word that is not listed. */
INLINE Meaning look_up(const Words *words, Bytes word) {
    if (!word.size) return (Meaning){0};
    for (size_t slot = word_slot(word); words->slots[slot]; slot = (slot + 1) % WORD_SLOTS) {
        Bytes listed = string_at(words->listed, words->slots[slot] - 1u);
        size_t same = 0;
        if (listed.size != word.size + sizeof(Meaning)) continue;
        while (same < word.size && lowered(word.at[same]) == listed.at[same]) same++;
        if (same == word.size) return (Meaning){listed.at[same], listed.at[same + 1]};
    }
    return (Meaning){0};
}
