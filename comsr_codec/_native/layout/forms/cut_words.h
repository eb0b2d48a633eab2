#pragma once

#include "cutter.h"

/* A letter, a digit, one of - . / _ $ ~, or a byte that is not ASCII. */
INLINE bool is_word_byte(uint8_t c) {
    static const uint64_t BITS[] = {0x03FFE01000000000, 0x47FFFFFE87FFFFFE, UINT64_MAX, UINT64_MAX};
    return BITS[c / 64] >> c % 64 & 1;
}

/* Returns the end of the word at p if it is a variable, or else NULL. The text begins at `start`. */
Cursor scan_variable(Cutter *cutter, Cursor start, Cursor p, Cursor end);

Cut cut_words;

/* Whether cut_words would take all from p to the quote at `stop` for one variable, if a quote is open. */
bool is_quoted_variable(Cursor start, Cursor p, Cursor stop, Cursor end);
