#pragma once

#include "../../support/arrays.h"

/* What both sides know of a block's rows before the row model codes them. */
typedef struct {
    Symbols symbols;
    Strings alphabet, forms;
    size_t labels, rows, values, text_size;
    bool mixed; /* or else plain, which only release 1.1 wrote */
} RowStream;
