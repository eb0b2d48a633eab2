/* A block's items as a rule table and one stream. There is a lane for each of `newcomers`. */
#ifndef CSR_RULE_BLOCKS_H
#define CSR_RULE_BLOCKS_H

#include "refine.h"
#include "table.h"

/* Fits a table to the cover, writes both, and returns the table's shape. */
Shape rules_encode(Job *job, Cover cover, Buffer *table, Buffer *stream);
void rules_decode(Job *job, const Table *table, Numbers newcomers, size_t echo_shift, Bytes stream, bool avx2,
                  uint32_t *symbols);

#endif
