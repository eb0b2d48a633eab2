#include "alphabet.h"

#include <stdlib.h>

typedef enum { NEGATIVE, NATURAL, OTHER } Kind;
typedef struct {
    const uint8_t *at;
    uint32_t size, id;
    Kind kind;
} Spelling;

static Kind kind_of(Bytes spelling) {
    return !spells_integer(spelling) ? OTHER : spelling.at[0] == '-' ? NEGATIVE : NATURAL;
}

static int compare(const void *left, const void *right) {
    const Spelling *a = left, *b = right;
    if (a->kind != b->kind) return a->kind < b->kind ? -1 : 1;
    int by_size = (a->size > b->size) - (a->size < b->size);
    int order = a->kind != OTHER && by_size ? by_size : memcmp(a->at, b->at, MIN(a->size, b->size));
    return !order ? by_size : (order < 0) == (a->kind == NEGATIVE) ? 1 : -1;
}

void alphabet_sort(Job *job, const Interner *items, Buffer *symbols, StringBuffer *alphabet) {
    Spelling *sorted = NEW(job, Spelling, items->count);
    for (uint32_t id = 0; id < items->count; id++) {
        Bytes spelling = string_at(strings_view(&items->strings), id);
        sorted[id] = (Spelling){spelling.at, (uint32_t)spelling.size, id, kind_of(spelling)};
    }
    qsort(sorted, items->count, sizeof *sorted, compare);
    uint32_t *renamed = NEW(job, uint32_t, items->count + 1);
    for (uint32_t id = 0; id < items->count; id++) {
        renamed[sorted[id].id + 1] = symbol_of(id, false);
        strings_push(job, alphabet, (Bytes){sorted[id].at, sorted[id].size});
    }
    uint32_t *at = (uint32_t *)symbols->at;
    for (size_t i = 0; i < COUNT(*symbols, uint32_t); i++) at[i] = renamed[at[i] >> 1] | (at[i] & 1);
    job_free(renamed);
    job_free(sorted);
}
