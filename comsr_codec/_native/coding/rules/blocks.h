/* A block's items as a rule table and one stream. There is a lane for each of `newcomers`. */
#ifndef CSR_RULE_BLOCKS_H
#define CSR_RULE_BLOCKS_H

#include "table.h"
#include "uses.h"

/* Writes the plan's table and the cover under it, and returns the table's shape. It frees the plan. */
Shape rules_encode(Job *job, Cover cover, Plan plan, Buffer *table, Buffer *stream);
void rules_decode(Job *job, const Table *table, Numbers newcomers, size_t echo_shift, Bytes stream, bool avx2,
                  uint32_t *symbols);

#endif
