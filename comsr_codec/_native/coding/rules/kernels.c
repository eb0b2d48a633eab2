#include "../../binding/kernel.h"
#include "lanes.h"
#include "lengths.h"
#include "table.h"

CONSTANT(MOST_ITEMS)
CONSTANT(MOST_POSITIONS)
CONSTANT(MOST_SPLITS)
CONSTANT(MOST_CELLS)
CONSTANT(MOST_LANES)
CONSTANT(DEEPEST)
CONSTANT(BIT)
CONSTANT(TOTAL)
CONSTANT(LINK)
CONSTANT(TAG_NONE)
CONSTANT(FACT_ECHO)
CONSTANT(FACT_STREAK)
CONSTANT(FACT_LENGTH)
CONSTANT(FACT_ITEMSET)
CONSTANT(FACT_RECENT)
CONSTANT(FACT_TIMES)

static void add_pair(Job *job, Buffer *out, uint64_t first, uint64_t second) {
    PUSH(job, out, uint64_t, first);
    PUSH(job, out, uint64_t, second);
}

/* A table as numbers: four for each rule, two for each list and entry, and one for each rank and id. */
KERNEL(rules_table,
       SIZES TABLE,
       (numbers, rules)(numbers, lists)(numbers, entries)(numbers, by_rank)(numbers, range_of)) {
    const Table *table = table_read(job, DIMENSIONS(false), in->table);
    for (size_t i = 0; i < table->forest.rules; i++) {
        add_pair(job, &out->rules, table->usage[i], halves_of(&table->forest, i));
        add_pair(job, &out->rules, table->forest.tests[i].fact, table->forest.tests[i].low);
    }
    for (size_t i = 0; i < table->list_count; i++)
        add_pair(job, &out->lists, table->lists[i].first, table->lists[i].count);
    for (size_t i = 0; i < table->entry_count; i++)
        add_pair(job, &out->entries, table->entries[i].consequent, table->entries[i].span + 1u);
    for (size_t i = 0; i < in->alphabet_size + 2; i++)
        PUSH(job, &out->by_rank, uint64_t, table->order.by_rank[i]);
    for (size_t i = 0; i <= in->alphabet_size; i++) PUSH(job, &out->range_of, uint64_t, table->range_of[i]);
}
