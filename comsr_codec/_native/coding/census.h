/* What the item model is told in advance: each item's class, and the order in which items arrive. */
#ifndef CSR_CENSUS_H
#define CSR_CENSUS_H

#include "../support/arrays.h"

/* An item's hop is how many items yet to arrive lie between the last arrival and it,
 * going upwards and round. Ids given out in order of appearance all have hop 0. */
void census_take(Job *job, Symbols symbols, size_t items, Buffer *classes, Buffer *hops);

/* The items in order of arrival, and for each item how late it comes, on a log scale. */
void census_arrivals(Job *job, Numbers hops, Buffer *arrivals, Buffer *lateness);

#endif
