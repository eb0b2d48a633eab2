#pragma once

#include "cutter.h"

INLINE bool is_word_byte(uint8_t c) {
    return is_alphanumeric(c) || (c >= '-' && c <= '/') || c == '_' || c == '$' || c == '~' || c > 127;
}

/* Returns the end of the word at p if it is a variable, or else NULL. The text begins at `start`. */
Cursor scan_variable(Cutter *cutter, Cursor start, Cursor p, Cursor end);

Cut cut_words;

/* Whether cut_words would take all from p to the quote at `stop` for one variable, if a quote is open. */
bool is_quoted_variable(Cursor start, Cursor p, Cursor stop, Cursor end);
