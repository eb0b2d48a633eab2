/* Choosing the models of a stream by description length, a family at a time, and coding its values by them.
 */
#pragma once

#include "sheet.h"

typedef struct {
    uint64_t raw;
    Extent extent; /* NO_EXTENT if its bucket is the only one */
    uint32_t bits; /* of `raw` */
} Code;

/* A value's code is codes[its column's first_code + numbers[its place]]. */
typedef struct {
    const Code *codes;
    uint32_t *numbers;
} Codes;

/* Fills in each column's model, and what each family asks for. */
Codes choose_models(Job *job, const Sheet *sheet);
