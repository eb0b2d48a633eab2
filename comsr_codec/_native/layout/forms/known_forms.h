/* Most text has a form that has been seen. So the forms that recur are kept in a trie, and a text is first
 * matched against that: its fixed text is compared, and its values are read as their slots say. */
#pragma once

#include "cutter.h"

/* Adds the form's number and its values, as cut_form does, or returns false and adds nothing. */
bool cut_as_known(Cutter *cutter, Cursor p, Cursor end);

/* Keeps the form in hand, which begins at `start` and was cut from that text at that place. */
void keep_form(Cutter *cutter, uint64_t place, size_t start, uint32_t form, Bytes text);
