#pragma once

#include "../../support/arrays.h"

enum { PROFILE_COUNT = 5 };

/* What both sides know of a block's symbols before coding them. */
typedef struct {
    size_t profile; /* below PROFILE_COUNT */
    size_t count, sequences;
    bool itemsets;
    Numbers classes;  /* by item: the bit length of its number of repeats */
    Numbers arrivals; /* the items in order of first appearance */
} ItemStream;
