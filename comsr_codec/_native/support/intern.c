#include "intern.h"

void interner_grow(Job *job, Interner *interner) {
    InternSlot *old = interner->slots;
    size_t old_capacity = interner->capacity;
    interner->capacity = MAX(2 * old_capacity, 64);
    interner->slots = NEW_TABLE(job, InternSlot, bit_length(interner->capacity - 1));
    for (size_t i = 0; i < old_capacity; i++) {
        if (!old[i].number) continue;
        size_t at = intern_home(interner, old[i].key);
        while (interner->slots[at].number) at = (at + 1) & (interner->capacity - 1);
        interner->slots[at] = old[i];
    }
    job_free(old);
}

/* The top bit keeps it apart from every short string's key. */
uint64_t long_string_key(Bytes string) {
    uint64_t key = string.size, word;
    for (size_t at = 0; at < string.size; at += sizeof word) {
        memcpy(&word, string.at + MIN(at, string.size - sizeof word), sizeof word);
        key = hash(key, word);
    }
    return key | (uint64_t)1 << 63;
}
