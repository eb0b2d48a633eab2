/* Reads and writes the lists of a rule table: which of its cells each list has, and their weights. */
#pragma once

#include "chances.h"
#include "table.h"

typedef enum {
    LARGER_RULE, /* its cells are the names of its 1x1 rule, and an escape */
    SHARED_RULE, /* a 1x1 rule that is split, and so has only what escapes from its larger rules */
    PLAIN_RULE,  /* one that is not */
    RANGE_RULE,
    RANGE,
    SORTS
} Sort;

/* Contexts go by a number's bit length, up to a limit. */
enum { LEVELS = 16 };
INLINE int level_of(uint64_t value) { return MIN(bit_length(value), LEVELS - 1); }

enum { WEIGHT_CLASSES = 80, EXPECTED_POINT = 3 };

typedef struct {
    Coder *coder;
    Table *table;
    Buffer entries;
    /* The list in hand, by cell. The weight expected has EXPECTED_POINT bits after the point. */
    size_t cells;
    uint32_t *consequents, *weights, *expected;
    uint32_t *history; /* its shares in the lists before, the latest counting most */
    Chance listed[SORTS][2][LEVELS][3], main[SORTS][2];
    Chances classes[SORTS][LEVELS];
    uint32_t class_weights[WEIGHT_CLASSES];
} Lists;

/* No list will have more cells than `widest`. */
Lists *lists_new(Coder *coder, Table *table, size_t widest);
/* Hands the entries to the table. */
void lists_finish(Lists *lists);

/* Codes the list in hand, whose weights are the counts when writing and zeros when reading, and leaves
 * the weights as they are stored. If its `usage` is known, one weight is whatever the others leave of it. */
void lists_code(Lists *lists, Sort sort, size_t index, uint32_t usage);

void lists_forget(Lists *lists);
void lists_remember(Lists *lists);
/* Expects the cells to share `usage` as they did in the lists remembered. */
void lists_expect(Lists *lists, uint64_t usage);
