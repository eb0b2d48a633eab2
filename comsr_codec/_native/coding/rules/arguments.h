/* How kernels take and give a stored rule table. */
#pragma once

#include "table.h"

/* clang-format off */
#define TABLE (size, splits)(size, depth)(size, cells)(bytes, table)
#define GIVE_DIMENSIONS(dimensions) out->splits = (dimensions).splits, out->depth = (dimensions).depth, out->cells = (dimensions).cells
#define SIZES (size, alphabet_size)(size, positions)
#define DIMENSIONS(open) ((Dimensions){in->alphabet_size, in->positions, in->splits, in->depth, in->cells, open})
/* clang-format on */
