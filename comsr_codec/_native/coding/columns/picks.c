#include "picks.h"

#include "../../support/intern.h"
#include "numbers.h"

enum { ESCAPE = 2 };

void strings_number(Job *job, Strings cells, Buffer *out) {
    Interner interner = {0};
    uint64_t *ids = EXTEND(job, out, uint64_t, cells.count);
    for (size_t i = 0; i < cells.count; i++) {
        bool repeated = i && same_bytes(string_at(cells, i), string_at(cells, i - 1));
        ids[i] = repeated ? ids[i - 1] : intern(job, &interner, string_at(cells, i));
    }
}

void picks_make(Job *job, Numbers ids, Numbers keys, bool anchored, bool recall, Buffer *out) {
    const uint32_t *anchors = anchors_of(job, keys, ids.count);
    uint64_t *picks = EXTEND(job, out, uint64_t, ids.count), known = 0;
    for (size_t i = 0; i < ids.count; i++) {
        if (anchored && anchors[i] && ids.at[i] == ids.at[anchors[i] - 1]) picks[i] = PICK_ANCHOR;
        else picks[i] = recall && ids.at[i] < known ? PICK_OLD + ids.at[i] : PICK_NEW;
        known = MAX(known, ids.at[i] + 1);
    }
}

void picks_resolve(Job *job, Numbers picks, Numbers keys, Buffer *out) {
    const uint32_t *anchors = anchors_of(job, keys, picks.count);
    uint64_t *entries = EXTEND(job, out, uint64_t, picks.count), known = 0;
    for (size_t i = 0; i < picks.count; i++) {
        uint64_t pick = picks.at[i];
        require(job, pick == PICK_NEW || (pick == PICK_ANCHOR ? anchors[i] != 0 : pick - PICK_OLD < known),
                "a cell picks an unknown entry");
        entries[i] = pick == PICK_NEW      ? known++
                     : pick == PICK_ANCHOR ? entries[anchors[i] - 1]
                                           : pick - PICK_OLD;
    }
}

void strings_take(Job *job, Strings strings, Numbers indices, size_t limit, StringBuffer *out) {
    size_t size = 0;
    for (size_t i = 0; i < indices.count; i++) {
        require(job, indices.at[i] < strings.count, "a cell picks an unknown entry");
        size += string_at(strings, indices.at[i]).size;
    }
    require(job, size <= limit, "a column is larger than its block");
    buffer_reserve(job, &out->data, size);
    buffer_reserve(job, &out->ends, indices.count * sizeof(uint32_t));
    for (size_t i = 0; i < indices.count; i++) strings_push(job, out, string_at(strings, indices.at[i]));
}

void strings_join(Job *job, Strings strings, Buffer *out) {
    for (size_t i = 0; i < strings.count; i++) {
        Bytes string = string_at(strings, i);
        for (size_t j = 0; j < string.size; j++) {
            if (string.at[j] == '\n' || string.at[j] == ESCAPE) PUSH(job, out, uint8_t, ESCAPE);
            PUSH(job, out, uint8_t, string.at[j]);
        }
        PUSH(job, out, uint8_t, '\n');
    }
}

void strings_split(Job *job, Bytes text, StringBuffer *out) {
    bool open = false;
    for (size_t i = 0; i < text.size; i++) {
        open = text.at[i] != '\n';
        if (text.at[i] == ESCAPE) require(job, ++i < text.size, "a text ends in an escape");
        if (open) PUSH(job, &out->data, uint8_t, text.at[i]);
        else strings_close(job, out);
    }
    require(job, !open, "a text ends within a string");
}
