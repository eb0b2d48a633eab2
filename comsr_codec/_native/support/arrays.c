#include "arrays.h"

#include <stdlib.h>

void buffer_reserve(Job *job, Buffer *buffer, size_t more) {
    if (buffer->capacity - buffer->size > more) return;
    size_t capacity = MAX(buffer->size + more + 1, 2 * buffer->capacity);
    uint8_t *at = job_alloc(job, capacity, 1);
    if (buffer->size) memcpy(at, buffer->at, buffer->size);
    job_free(buffer->at);
    buffer->at = at;
    buffer->capacity = capacity;
}

void *arena_take(Job *job, Buffer *arena, size_t size) {
    enum { ALIGNMENT = 16, CHUNK = 1 << 14 };
    size += -size % ALIGNMENT;
#ifdef CSR_SANITIZE
    return job_alloc(job, size, 1);
#endif
    if (size >= CHUNK / 4) return job_alloc(job, size, 1);
    if (arena->capacity - arena->size <= size) *arena = (Buffer){job_alloc(job, CHUNK, 1), 0, CHUNK};
    return buffer_extend(job, arena, size);
}

size_t symbols_check(Job *job, Symbols symbols, size_t alphabet_size) {
    /* Signed, so that the loop is vectorised on any x86-64. */
    int32_t most = (int32_t)MIN(alphabet_size, INT32_MAX), faulty = 0, sequences = 0;
    for (size_t i = 0; i < symbols.count; i++) {
        faulty |= ((int32_t)(symbols.at[i] >> 1) > most) | (symbols.at[i] == END + 1);
        sequences += symbols.at[i] == END;
    }
    require(job, !faulty, "an item is not in the alphabet");
    require(job, !symbols.count || symbols.at[symbols.count - 1] == END, "a sequence has no end");
    return (size_t)sequences;
}

uint32_t *symbols_starts(Job *job, Symbols symbols, size_t alphabet_size, size_t *sequences) {
    *sequences = symbols_check(job, symbols, alphabet_size);
    uint32_t *starts = NEW(job, uint32_t, *sequences + 1);
    for (size_t i = 0, s = 1; i < symbols.count; s += symbols.at[i++] == END) starts[s] = (uint32_t)i + 1;
    return starts;
}

bool has_itemsets(Symbols symbols) {
    uint32_t any = 0;
    for (size_t i = 0; i < symbols.count; i++) any |= symbols.at[i];
    return is_joined(any);
}

static int ascending(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

void sort_ascending(uint32_t *values, size_t count) {
    if (count > 1) qsort(values, count, sizeof *values, ascending);
}
