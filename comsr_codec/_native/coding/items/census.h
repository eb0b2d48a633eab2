/* What the item model is told in advance: each item's class, and the order in which items arrive
 * (spec/blocks.md, 8, Codings 2 and 3). */
#pragma once

#include "../../support/arrays.h"

/* An item's skip is how many items yet to arrive lie between the last arrival and it,
 * going upwards and round. Ids given out in order of appearance all have skip 0. */
void census_take(Job *job, Symbols symbols, size_t alphabet_size, Buffer *classes, Buffer *skips);

/* The items in order of arrival, and for each item its rank in that order on a log scale.
 * That is the context for its class, since frequent items tend to arrive early. */
void census_arrivals(Job *job, Numbers skips, Buffer *arrivals, Buffer *log_ranks);
