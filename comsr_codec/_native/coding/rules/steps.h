/* Steps of the ANS decoder, taken by a block's lanes together. */
#pragma once

#include "ans.h"
#include "lanes.h"

/* The entry that each lane is about to take. An extent is start + (span << 16). */
typedef struct {
    uint32_t consequents[MOST_LANES], extents[MOST_LANES];
} Found;

/* A lane's state is held as high * 2^16 + slot. Sets of lanes are masks. */
typedef struct {
    _Alignas(32) uint32_t highs[MOST_LANES], slots[MOST_LANES];
    Found found;
    uint32_t *consequents; /* by lane; a link says that it has a step to take, in that list */
    Finder finder;
    const uint16_t *words;
    size_t next;
} Steps;

/* How far past the last word a round may read before that is noticed. */
enum { WORDS_SLACK = MOST_LANES * (LONGEST_ROUTE + 1) };

/* Each of the lanes that have a link takes one step, in order. Returns those that have a link again. */
typedef uint32_t Stepper(Steps *steps, uint32_t lanes);

/* The portable one. */
uint32_t steps_one_by_one(Steps *steps, uint32_t lanes);

/* Does the arithmetic of eight lanes at once. NULL on a CPU without AVX2. */
Stepper *avx2_stepper(void);
