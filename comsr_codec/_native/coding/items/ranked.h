/* Coding 1 (spec/blocks.md, 8): symbols as varints of their ranks by frequency, ready for zstd. */
#pragma once

#include "../../support/arrays.h"

/* `classes` has a number for END and then for each item; higher classes rank first. */
void ranked_encode(Job *job, Symbols symbols, size_t alphabet_size, bool itemsets, Buffer *classes,
                   Buffer *out);
void ranked_decode(Job *job, Bytes bytes, Numbers classes, bool itemsets, size_t count, Buffer *symbols);
