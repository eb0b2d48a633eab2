#include "ans.h"

/* With 4 guesses for each entry, one in eight is wrong. A small table can afford 16. */
enum { SMALL_TABLE = 6000, ENTRY_SIZE = sizeof(Entry) / sizeof(uint16_t) };

INLINE uint32_t parts_of(List list, bool fine) {
    return MAX(list.count - 1, 1) * (fine && list.count > 1 ? 16 : 4);
}

Finder finder_new(Job *job, const Table *table) {
    /* An empty list has the table's first entry, which stands for a fault. */
    const List fault = {0, 1};
    bool fine = table->entry_count < SMALL_TABLE;
    size_t size = parts_of(fault, fine) + ENTRY_SIZE * table->entry_count;
    for (size_t i = 0; i < table->list_count; i++)
        size += table->lists[i].count ? parts_of(table->lists[i], fine) : 0;
    Finder finder = {NEW(job, Index, table->list_count + 1), NEW(job, uint16_t, size)};
    uint32_t next = 0;
    for (size_t i = table->list_count + 1; i--;) {
        List list = i < table->list_count ? table->lists[i] : fault;
        if (!list.count) {
            finder.indexes[i] = finder.indexes[i <= table->dimensions.items ? first_list(table, (uint32_t)i)
                                                                            : table->list_count];
            continue;
        }
        uint32_t parts = parts_of(list, fine);
        finder.indexes[i] = (Index){next + parts, parts};
        uint16_t *guesses = finder.guesses + next + parts, guess = 0;
        const Entry *entries = memcpy(guesses, table->entries + list.first, list.count * sizeof(Entry));
        /* An entry is the guess from the part after that of the slot before its first. */
        for (size_t e = 1; e < list.count; e++) {
            size_t from = ((size_t)(entries[e].start - 1) * parts >> PRECISION) + 1;
            *(guesses - 1 - MIN(from, (size_t)parts - 1)) += from < parts;
        }
        for (ptrdiff_t part = 0; part < parts; part++) guesses[~part] = guess += guesses[~part];
        next += parts + ENTRY_SIZE * list.count;
    }
    return finder;
}
