#pragma once

#include "../../support/arrays.h"

/* Roughly the bits that the number model would spend on `values` under one context.
 * Only the encoder uses it, to choose among ways to write a column. */
uint64_t estimate_bits(Job *job, Numbers values, Numbers context);
