#pragma once

#include "../support/intern.h"

/* Writes the interned items in order and renumbers `symbols` to match. Canonical
 * integers come first, by value, then everything else by its bytes. */
void alphabet_sort(Job *job, const Interner *items, Buffer *symbols, StringBuffer *alphabet);
