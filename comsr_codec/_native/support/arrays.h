/* The arrays that kernels take and give. Python sees each as one bytes object. */
#pragma once

#include "bits.h"

typedef struct {
    const uint8_t *at;
    size_t size;
} Bytes;
typedef struct {
    const uint64_t *at;
    size_t count;
} Numbers;

/* String i is data[ends[i - 1] .. ends[i]]. */
typedef struct {
    const uint32_t *ends;
    const uint8_t *data;
    size_t count;
} Strings;

/* Sequences, end to end. A symbol is END, which closes a sequence, or
 * 2 * (item + 1) + joined, where joined means "in the itemset of the item before". */
typedef struct {
    const uint32_t *at;
    size_t count;
} Symbols;

enum { END = 0 };

INLINE uint32_t symbol_of(uint32_t item, bool joined) { return 2 * (item + 1) + joined; }
INLINE uint32_t item_of(uint32_t symbol) { return (symbol >> 1) - 1; }
INLINE bool is_joined(uint32_t symbol) { return symbol & 1; }

/* For what only Python values can hold. On an item it says that this opens an itemset, even one of a single
 * item. On its own it is an empty itemset. Only batches have it. */
#define BRACKETED 0x80000000u

/* 1 + the item, or 0 for END and an empty itemset. */
INLINE uint32_t slot_of(uint32_t symbol) { return (symbol & ~BRACKETED) >> 1; }

/* Returns how many symbols the element at `symbol` has, which is not END. An END must follow somewhere. */
INLINE size_t element_size(const uint32_t *symbol) {
    size_t size = 1;
    while (is_joined(symbol[size])) size++;
    return size;
}

/* Fails unless every item is below `alphabet_size` and the last sequence is closed.
 * Returns the number of sequences. */
size_t symbols_check(Job *job, Symbols symbols, size_t alphabet_size);

/* Checks likewise, and returns where each sequence starts and where the last ends. */
uint32_t *symbols_starts(Job *job, Symbols symbols, size_t alphabet_size, size_t *sequences);

/* Whether any symbol is joined. */
bool has_itemsets(Symbols symbols);

void sort_ascending(uint32_t *values, size_t count);

INLINE Bytes string_at(Strings strings, size_t index) {
    uint32_t start = strings.ends[index - (index > 0)] & -(uint32_t)(index > 0);
    return (Bytes){strings.data + start, strings.ends[index] - start};
}

INLINE Bytes span(const uint8_t *start, const uint8_t *end) { return (Bytes){start, (size_t)(end - start)}; }

/* Most strings here are a few bytes long, where a loop beats a call to memcmp. */
INLINE bool same_bytes(Bytes a, Bytes b) {
    if (a.size != b.size) return false;
    if (a.size > 8) return !memcmp(a.at, b.at, a.size);
    for (size_t i = 0; i < a.size; i++)
        if (a.at[i] != b.at[i]) return false;
    return true;
}

/* Whether it matches 0|-?[1-9][0-9]*, and so stands for an integer (spec/blocks.md, 11). */
INLINE bool spells_integer(Bytes spelling) {
    size_t first = spelling.size && spelling.at[0] == '-';
    if (first == spelling.size || (spelling.at[first] == '0' && spelling.size > 1)) return false;
    for (size_t i = first; i < spelling.size; i++)
        if (spelling.at[i] < '0' || spelling.at[i] > '9') return false;
    return true;
}

/* An optional array of numbers reads as zeros where it is left out. */
INLINE uint64_t number_or_zero(Numbers numbers, size_t index) {
    return index < numbers.count ? numbers.at[index] : 0;
}

/* A growing array of any element type; all zeros is an empty one. */
typedef struct {
    uint8_t *at;
    size_t size, capacity;
} Buffer;
typedef struct {
    Buffer ends, data;
} StringBuffer;

void buffer_reserve(Job *job, Buffer *buffer, size_t more);

INLINE void *buffer_extend(Job *job, Buffer *buffer, size_t size) {
    if (buffer->capacity - buffer->size <= size) buffer_reserve(job, buffer, size);
    buffer->size += size;
    return buffer->at + buffer->size - size;
}

#define EXTEND(job, buffer, type, count) ((type *)buffer_extend(job, buffer, (count) * sizeof(type)))
#define PUSH(job, buffer, type, value)                                                                       \
    do {                                                                                                     \
        type pushed = (value);                                                                               \
        *EXTEND(job, buffer, type, 1) = pushed;                                                              \
    } while (0)
#define COUNT(buffer, type) ((buffer).size / sizeof(type))

INLINE void buffer_append(Job *job, Buffer *buffer, Bytes bytes) {
    if (bytes.size) memcpy(buffer_extend(job, buffer, bytes.size), bytes.at, bytes.size);
}

/* Zeroed memory for one of many small things, which lasts as long as the job. `arena` starts as all zeros. */
void *arena_take(Job *job, Buffer *arena, size_t size);

/* Ends the string made of whatever was appended to `data` since the last one. */
INLINE void strings_close(Job *job, StringBuffer *strings) {
    require(job, strings->data.size <= UINT32_MAX, "too much text");
    buffer_extend(job, &strings->data, 0);
    PUSH(job, &strings->ends, uint32_t, (uint32_t)strings->data.size);
}

INLINE void strings_push(Job *job, StringBuffer *strings, Bytes bytes) {
    buffer_append(job, &strings->data, bytes);
    strings_close(job, strings);
}

INLINE Strings strings_view(const StringBuffer *strings) {
    return (Strings){(const uint32_t *)strings->ends.at, strings->data.at, COUNT(strings->ends, uint32_t)};
}
