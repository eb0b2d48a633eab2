/* What the search knows of each position: the answers to all the conditions that it may try. */
#ifndef CSR_EVIDENCE_H
#define CSR_EVIDENCE_H

#include "../../coding/rules/uses.h"

/* A row's first word holds the facts that are tags. Each bit of the second is a flag, the answer to one
 * of the other conditions, which are picked for the block. */
enum { ROW_WORDS = 2, ROW_BYTES = 8 * ROW_WORDS, ROW_BITS = 8 * ROW_BYTES, CHOICES = FACT_STREAK };
enum { CANDIDATES = ROW_BITS + CHOICES * TAGS };

/* The kinds of condition, as bits. */
enum { TRY_TIMES = 1, TRY_BACK = 2, TRY_RECENT = 4, TRY_ECHO = 8, TRY_LENGTH = 16 };

typedef struct {
    uint64_t words[ROW_WORDS];
} Row;

INLINE uint8_t row_byte(const Row *row, size_t index) {
    return ((const uint8_t *)row->words)[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? index : index ^ 7];
}

typedef struct {
    Row *rows;           /* in the order of the uses: by last id, then by consequent */
    uint32_t *positions; /* of each row, round by round */
    size_t tags;         /* how many are in use */
    /* The flags by bit, then the choices by byte and tag. Those that may not be tried have the fact FACTS. */
    Split candidates[CANDIDATES];
} Evidence;

void evidence_gather(Job *job, Evidence *evidence, const Order *order, Uses uses, Symbols symbols,
                     Numbers newcomers, unsigned kinds, size_t echo_shift);

#endif
