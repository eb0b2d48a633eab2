/* Numbering labels, for _reading/cases.py. The labels in `known` have the numbers from `first` on. */
#include "../support/intern.h"
#include "batches.h"

#define UNKNOWN UINT64_MAX

static uint64_t *copy_numbers(Job *job, Strings labels, Numbers numbers, Buffer *copy) {
    require(job, labels.count == numbers.count, "the number of labels is wrong");
    uint64_t *at = EXTEND(job, copy, uint64_t, numbers.count);
    return memcpy(at, numbers.at, numbers.count * sizeof *at);
}

/* Numbers every label that has none yet, and adds the new ones to those that are known. */
KERNEL(labels_number,
       (strings, labels)(numbers, numbers)(strings, known)(size, first),
       (numbers, numbers)(strings, known)) {
    uint64_t *numbers = copy_numbers(job, in->labels, in->numbers, &out->numbers);
    Interner known = {0};
    for (size_t i = 0; i < in->known.count; i++) intern(job, &known, string_at(in->known, i));
    for (size_t i = 0; i < in->labels.count; i++)
        if (numbers[i] == UNKNOWN) numbers[i] = in->first + intern(job, &known, string_at(in->labels, i));
    out->known = known.strings;
}

enum { FILTER_BITS = 23 };

INLINE size_t filter_place(Bytes label) {
    uint64_t key = label.size > SHORT_STRING ? long_string_key(label) : 0;
    for (size_t i = 0; label.size <= SHORT_STRING && i < label.size; i++) key = key << 8 | label.at[i];
    return (size_t)((key ^ key >> 32) * GOLDEN >> (64 - FILTER_BITS));
}

INLINE void filter_add(uint8_t *filter, size_t place) { filter[place / 8] |= (uint8_t)(1 << place % 8); }
INLINE bool filter_has(const uint8_t *filter, size_t place) { return filter[place / 8] >> place % 8 & 1; }

/* Numbers only the labels that are known. Most are not, so filters spare both sides most look-ups. */
KERNEL(labels_recall, (strings, labels)(numbers, numbers)(strings, known)(size, first), (numbers, numbers)) {
    uint64_t *numbers = copy_numbers(job, in->labels, in->numbers, &out->numbers);
    uint8_t *wanted = NEW(job, uint8_t, 1 << FILTER_BITS >> 3),
            *shared = NEW(job, uint8_t, 1 << FILTER_BITS >> 3);
    uint32_t *places = NEW(job, uint32_t, in->labels.count), *indices = NEW(job, uint32_t, in->known.count);
    for (size_t i = 0; i < in->labels.count; i++)
        if (numbers[i] == UNKNOWN)
            filter_add(wanted, places[i] = (uint32_t)filter_place(string_at(in->labels, i)));
    Interner known = {0};
    for (uint32_t i = 0; i < in->known.count; i++) {
        size_t place = filter_place(string_at(in->known, i));
        if (!filter_has(wanted, place)) continue;
        filter_add(shared, place);
        indices[intern(job, &known, string_at(in->known, i))] = i;
    }
    for (size_t i = 0, count = known.count, id; i < in->labels.count; i++)
        if (numbers[i] == UNKNOWN && filter_has(shared, places[i]) &&
            (id = intern(job, &known, string_at(in->labels, i))) < count)
            numbers[i] = in->first + indices[id];
}
