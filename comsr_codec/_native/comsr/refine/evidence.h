/* What the search knows of each position: the answers to all the conditions that it may try. */
#pragma once

#include "../../coding/rules/uses.h"

/* An observation is what is known of one position. Its first word holds the facts that are tags. Each bit of
 * the second is a flag, the answer to one of the other conditions, which are picked for the block. */
enum {
    OBSERVATION_WORDS = 2,
    OBSERVATION_BYTES = 8 * OBSERVATION_WORDS,
    OBSERVATION_BITS = 8 * OBSERVATION_BYTES,
    CHOICES = FACT_STREAK
};
enum { CANDIDATES = OBSERVATION_BITS + CHOICES * TAGS };

/* The kinds of condition, as bits. */
enum { TRY_TIMES = 1, TRY_BACK = 2, TRY_RECENT = 4, TRY_ECHO = 8, TRY_LENGTH = 16 };

typedef struct {
    uint64_t words[OBSERVATION_WORDS];
} Observation;

INLINE uint8_t observation_byte(const Observation *observation, size_t index) {
    return (
        (const uint8_t *)observation->words)[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? index : index ^ 7];
}

typedef struct {
    Observation *observations; /* in the order of the uses: by last id, then by consequent */
    uint32_t *positions;       /* of each observation, round by round */
    size_t tags;               /* how many are in use */
    /* The flags by bit, then the choices by byte and tag. Those that may not be tried have the fact FACTS. */
    Split candidates[CANDIDATES];
} Evidence;

void evidence_gather(Job *job, Evidence *evidence, const Order *order, Uses uses, Symbols symbols,
                     Numbers newcomers, unsigned kinds, size_t echo_shift);
