/* Choosing the models of a stream, a family at a time, and coding its values by them. */
#pragma once

#include "columns.h"

typedef struct {
    uint32_t family, count;
    uint32_t born; /* the place of the next value when it was made */
    ValueKind kind;
    Model *model;
    bool is_own;
    uint32_t member; /* 1 + its number within its family, once that is being chosen for */
} ColumnFacts;

/* A stream's values in order, and what is known as each is decoded. Two zeros stand before the first value. */
typedef struct {
    uint64_t *values;
    uint32_t *columns, *labels, *strings;
    size_t count;
    ColumnFacts *facts;
    Family *families;
    size_t column_count, family_count;
} Sheet;

/* By value: its bucket's slots, or NO_EXTENT if it is the only one, and its raw bits below a top bit. */
typedef struct {
    Extent *extents;
    uint64_t *raws;
} Codes;

/* Fills in each column's model, and what each family asks for. */
Codes choose_models(Job *job, Sheet *sheet);
