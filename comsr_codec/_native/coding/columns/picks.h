/* A column of strings as its new entries and, for each cell, which entry it picks.
 *
 * A string that has occurred costs only its pick. number_split.h takes the numbers out of the new ones,
 * numbers.h turns those into differences, and estimate.h says which choice of these is cheapest. */
#pragma once

#include "../../support/arrays.h"

/* PICK_OLD + k is entry k. */
enum { PICK_ANCHOR, PICK_NEW, PICK_OLD };

/* By cell: the number of its string, in order of first appearance. */
void strings_number(Job *job, Strings cells, Buffer *out);

/* From such numbers. With `anchored`, a cell equal to its anchor says so. Without
 * `recall`, any other cell is a new entry even if its string has been seen. */
void picks_make(Job *job, Numbers ids, Numbers keys, bool anchored, bool recall, Buffer *out);

/* By cell: the entry it picks. */
void picks_resolve(Job *job, Numbers picks, Numbers keys, Buffer *out);

/* The strings at `indices`, which may come to `limit` bytes. */
void strings_take(Job *job, Strings strings, Numbers indices, size_t limit, StringBuffer *out);

/* Strings as one text and back: each ends in a line feed, with ESCAPE before any of its own. */
void strings_join(Job *job, Strings strings, Buffer *out);
void strings_split(Job *job, Bytes text, StringBuffer *out);
