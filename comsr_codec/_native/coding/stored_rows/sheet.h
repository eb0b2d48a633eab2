/* The encoder's view of a stream: all its values in order, and what a decoder knows at each. */
#pragma once

#include "columns.h"

typedef struct {
    uint32_t family, count;
    uint32_t born; /* the place of the next value when it was made */
    ValueKind kind;
    uint32_t member; /* 1 + its number within its family, once that is taken in hand */
    uint32_t first_code;
    Model *model;
    bool is_own;
} ColumnFacts;

typedef struct {
    size_t count, column_count, family_count;
    /* By place. A zero stands before the first value. */
    uint64_t *values;
    uint32_t *columns, *labels, *strings;
    ColumnFacts *facts;
    Family *families;
    uint32_t *places, *starts; /* the places, family by family, and where each family's start */
} Sheet;

/* So many more places can be read. */
enum { AHEAD = 16 };

INLINE size_t family_size(const Sheet *sheet, size_t family) {
    return sheet->starts[family + 1] - sheet->starts[family];
}

/* Spreads samples evenly, but not in step with any period. */
INLINE size_t sampled(size_t i, size_t samples, size_t count) {
    return samples == count ? i : (size_t)((i << 8 | i * GOLDEN >> 56) * count / samples >> 8);
}
