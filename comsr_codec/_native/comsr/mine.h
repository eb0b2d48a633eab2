#pragma once

#include "rules.h"

typedef struct {
    size_t support; /* in sequences */
    double confidence;
    size_t antecedent, consequent; /* the largest sizes */
    size_t rules, steps;           /* the budget; past it the job fails with FAULT_BUDGET */
} MiningLimits;

void mine(Job *job, Symbols symbols, size_t alphabet_size, MiningLimits limits, Buffer *out);
