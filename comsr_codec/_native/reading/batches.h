/* Whole sequences in bulk: choosing, joining and printing them.
 * These kernels take symbols that may be BRACKETED. */
#pragma once

#include "../binding/kernel.h"

INLINE bool is_closed(Symbols symbols) { return !symbols.count || symbols.at[symbols.count - 1] == END; }

#define TEXT(literal) ((Bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

/* Returns the indices of the values from the lowest to the highest. Equal ones keep their order. */
const uint64_t *numbers_order(Job *job, Numbers values);
