/* Rule coding (spec/rules.md): a block's items as a rule table and one ANS stream.
 *
 * conditions.h finds the rule that covers a position, and table.h has each rule's consequents. The symbols
 * go in lanes (lanes.h), one for each of `newcomers`. To encode, routes.h turns each of the uses (uses.h)
 * into entries for ans.h. To decode, steps.h takes the entries back. comsr/refine/ chooses the rules. */
#pragma once

#include "table.h"
#include "uses.h"

/* Writes the plan's table and the cover under it, and returns the table's dimensions. It frees the plan. */
Dimensions rules_encode(Job *job, Cover cover, Plan plan, Buffer *table, Buffer *stream);
