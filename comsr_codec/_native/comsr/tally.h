/* Counting given rules in a whole block, in one pass and without an index. */
#pragma once

#include "rules.h"

/* Copies `words` to `out` with the supports of every rule filled in. */
void tally_supports(Job *job, Symbols symbols, size_t alphabet_size, Numbers words, Buffer *out);

/* How often the cover uses each of a code set's larger rules. */
void tally_usage(Job *job, Symbols symbols, size_t alphabet_size, Numbers larger, Buffer *usage);
