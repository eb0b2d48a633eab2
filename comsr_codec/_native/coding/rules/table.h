/* The rule table: the forest of conditions, and a list of consequents for each rule.
 *
 * A symbol is found through up to four lists, each of which links to the next:
 *
 *   a larger rule's   some of the consequents that its 1x1 rule names, and an escape to
 *   the 1x1 rule's    those that it names, and an escape to
 *   a range rule's    END, a new item, or one of the ranges into which the alphabet is divided. There is such
 *                     a rule for each range of last items, which catches rising order and kindred ids.
 *   a range's         its items.
 *
 * The lists are numbered as the forest's rules are. Then come the range rules, then the ranges. */
#pragma once

#include "conditions.h"

enum {
    PRECISION = 16,
    TOTAL = 1 << PRECISION,
    LONGEST_LIST = TOTAL / 2,
    LONGEST_ROUTE = 4,
    DEEPEST = 32,
    MOST_CELLS = 1 << 22
};

/* A consequent is a symbol, or LINK + 2 * list + joined. */
#define LINK UINT32_C(0x80000000)
#define NO_CONSEQUENT (LINK - 2)
INLINE uint32_t link_to(size_t list, bool joined) { return LINK + 2 * (uint32_t)list + joined; }
INLINE uint32_t list_of(uint32_t link) { return link % LINK >> 1; }

/* A range rule's column for a consequent in `range`, or in none: END, a new item, then the ranges, each
 * joined or not. */
INLINE size_t column_of(size_t range, uint32_t consequent) {
    return 2 * (range ? range + 1 : consequent != END) + is_joined(consequent);
}

/* What is stated before a table, so that it can be refused before anything is allocated. */
typedef struct {
    size_t items, positions;
    size_t splits, depth;
    size_t cells; /* the consequents that the forest's rules could list, added up */
    bool open;    /* a dictionary's: it can code any symbol under any rule */
} Dimensions;

/* It owns the slots from `start` to `start + span`, both included. */
typedef struct __attribute__((may_alias)) {
    uint32_t consequent;
    uint16_t start, span;
} Entry;

typedef struct {
    uint32_t first, count;
} List;

typedef struct {
    Dimensions dimensions;
    Forest forest;
    Order order;
    uint8_t *range_of; /* by id */
    uint32_t *usage;   /* by rule */
    List *lists;
    size_t range_rules, ranges, list_count; /* the first list of each sort, and the end */
    Entry *entries;                         /* the first belongs to no list, and has NO_CONSEQUENT */
    size_t entry_count;
} Table;

typedef struct {
    uint32_t consequent, count;
} Tallied;

/* A table to be written, with the exact counts of each list's consequents. A rule's escape is LINK. */
typedef struct {
    Dimensions dimensions;
    int range_bits;
    bool itemsets;
    const Forest *forest;
    uint32_t *usage; /* by rule */
    List *lists;     /* into `tallies` */
    Tallied *tallies;
} Plan;

/* Writes the plan, and returns the table that a reader will find. One over MOST_CELLS is a FAULT_BUDGET. */
Table *table_write(Job *job, const Plan *plan, Buffer *out);
Table *table_read(Job *job, Dimensions dimensions, Bytes bytes);

/* A last item that names no consequents has no list of its own. */
INLINE uint32_t first_list(const Table *table, uint32_t rule) {
    bool has_own = table->lists[rule].count || rule > table->dimensions.items;
    return has_own ? rule : (uint32_t)table->range_rules + table->range_of[rule];
}

/* How kernels take and give a stored rule table. */
/* clang-format off */
#define TABLE (size, splits)(size, depth)(size, cells)(bytes, table)
#define GIVE_DIMENSIONS(dimensions) out->splits = (dimensions).splits, out->depth = (dimensions).depth, out->cells = (dimensions).cells
#define SIZES (size, alphabet_size)(size, positions)
#define DIMENSIONS(open) ((Dimensions){in->alphabet_size, in->positions, in->splits, in->depth, in->cells, open})
/* clang-format on */
