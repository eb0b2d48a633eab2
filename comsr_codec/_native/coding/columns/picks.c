/* A column of strings as its new entries and, for each cell, which entry it picks.
 *
 * A string that has occurred costs only its pick. number_split.c takes the numbers out of the new ones,
 * numbers.c turns those into differences, and estimate.c says which choice of these is cheapest. */
#include "../../binding/kernel.h"
#include "../../support/intern.h"
#include "numbers.h"

/* PICK_OLD + k is entry k. */
enum { PICK_ANCHOR, PICK_NEW, PICK_OLD };
CONSTANT(PICK_NEW)

enum { ESCAPE = 2 };

/* By cell: the number of its string, in order of first appearance. */
KERNEL(strings_number, (strings, cells), (numbers, ids)) {
    Interner interner = {0};
    uint64_t *ids = EXTEND(job, &out->ids, uint64_t, in->cells.count);
    for (size_t i = 0; i < in->cells.count; i++) {
        bool repeated = i && same_bytes(string_at(in->cells, i), string_at(in->cells, i - 1));
        ids[i] = repeated ? ids[i - 1] : intern(job, &interner, string_at(in->cells, i));
    }
}

/* From such numbers. With `anchored`, a cell equal to its anchor says so. Without
 * `recall`, any other cell is a new entry even if its string has been seen. */
KERNEL(picks_make, (numbers, ids)(numbers, keys)(flag, anchored)(flag, recall), (numbers, picks)) {
    const uint32_t *anchors = anchors_of(job, in->keys, in->ids.count);
    uint64_t *picks = EXTEND(job, &out->picks, uint64_t, in->ids.count), known = 0;
    for (size_t i = 0; i < in->ids.count; i++) {
        if (in->anchored && anchors[i] && in->ids.at[i] == in->ids.at[anchors[i] - 1]) picks[i] = PICK_ANCHOR;
        else picks[i] = in->recall && in->ids.at[i] < known ? PICK_OLD + in->ids.at[i] : PICK_NEW;
        known = MAX(known, in->ids.at[i] + 1);
    }
}

/* By cell: the entry it picks. */
KERNEL(picks_resolve, (numbers, picks)(numbers, keys), (numbers, chosen)) {
    const uint32_t *anchors = anchors_of(job, in->keys, in->picks.count);
    uint64_t *entries = EXTEND(job, &out->chosen, uint64_t, in->picks.count), known = 0;
    for (size_t i = 0; i < in->picks.count; i++) {
        uint64_t pick = in->picks.at[i];
        require(job, pick == PICK_NEW || (pick == PICK_ANCHOR ? anchors[i] != 0 : pick - PICK_OLD < known),
                "a cell picks an unknown entry");
        entries[i] = pick == PICK_NEW      ? known++
                     : pick == PICK_ANCHOR ? entries[anchors[i] - 1]
                                           : pick - PICK_OLD;
    }
}

/* The strings at `indices`, which may come to `limit` bytes. */
KERNEL(strings_take, (strings, strings)(numbers, indices)(size, limit), (strings, taken)) {
    size_t size = 0;
    for (size_t i = 0; i < in->indices.count; i++) {
        require(job, in->indices.at[i] < in->strings.count, "a cell picks an unknown entry");
        size += string_at(in->strings, in->indices.at[i]).size;
    }
    require(job, size <= in->limit, "a column is larger than its block");
    buffer_reserve(job, &out->taken.data, size);
    buffer_reserve(job, &out->taken.ends, in->indices.count * sizeof(uint32_t));
    for (size_t i = 0; i < in->indices.count; i++)
        strings_push(job, &out->taken, string_at(in->strings, in->indices.at[i]));
}

/* Strings as one text and back: each ends in a line feed, with ESCAPE before any of its own. */
KERNEL(strings_join, (strings, strings), (bytes, text)) {
    for (size_t i = 0; i < in->strings.count; i++) {
        Bytes string = string_at(in->strings, i);
        for (size_t j = 0; j < string.size; j++) {
            if (string.at[j] == '\n' || string.at[j] == ESCAPE) PUSH(job, &out->text, uint8_t, ESCAPE);
            PUSH(job, &out->text, uint8_t, string.at[j]);
        }
        PUSH(job, &out->text, uint8_t, '\n');
    }
}

KERNEL(strings_split, (bytes, text), (strings, strings)) {
    bool open = false;
    for (size_t i = 0; i < in->text.size; i++) {
        open = in->text.at[i] != '\n';
        if (in->text.at[i] == ESCAPE) require(job, ++i < in->text.size, "a text ends in an escape");
        if (open) PUSH(job, &out->strings.data, uint8_t, in->text.at[i]);
        else strings_close(job, &out->strings);
    }
    require(job, !open, "a text ends within a string");
}
