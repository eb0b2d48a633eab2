#include "batches.h"

void sequences_take(Job *job, Symbols symbols, Symbols starts, Numbers indices, Buffer *taken) {
    size_t size = 0;
    for (const uint64_t *index = indices.at; index < indices.at + indices.count; index++) {
        require(job,
                starts.count && *index < starts.count - 1 && starts.at[*index] < starts.at[*index + 1] &&
                    starts.at[*index + 1] <= symbols.count,
                "there is no such sequence");
        size += starts.at[*index + 1] - starts.at[*index];
    }
    uint32_t *out = EXTEND(job, taken, uint32_t, size);
    for (const uint64_t *index = indices.at; index < indices.at + indices.count; index++, out += size) {
        size = starts.at[*index + 1] - starts.at[*index];
        memcpy(out, symbols.at + starts.at[*index], size * sizeof *out);
    }
}

void sequences_join(Job *job, Symbols symbols, Numbers part_sizes, Numbers alphabet_sizes, Numbers owners,
                    Buffer *joined, Buffer *firsts) {
    size_t count, range = 0, total = 0;
    const uint32_t *starts = symbols_starts(job, symbols, SIZE_MAX, &count);
    require(job, count == owners.count && part_sizes.count == alphabet_sizes.count, "the parts disagree");
    for (size_t piece = 0; piece < count; piece++) {
        require(job, owners.at[piece] < UINT32_MAX, "there are too many sequences");
        range = MAX(range, owners.at[piece] + 1);
    }
    struct {
        uint32_t size, first, next; /* the size counts the END, so it is 0 for one that owns nothing */
    } *owned = job_alloc(job, range, sizeof *owned);
    for (size_t piece = 0; piece < count; piece++) {
        size_t owner = owners.at[piece];
        if (!owned[owner].size) owned[owner].size = 1, owned[owner].first = (uint32_t)piece;
        owned[owner].size += starts[piece + 1] - starts[piece] - 1;
    }
    for (size_t owner = 0; owner < range; total += owned[owner++].size) {
        owned[owner].next = (uint32_t)total;
        if (owned[owner].size) PUSH(job, firsts, uint64_t, owned[owner].first);
    }
    uint32_t *out = memset(EXTEND(job, joined, uint32_t, total), 0, total * sizeof *out);
    size_t piece = 0, offset = 0;
    for (size_t part = 0; part < part_sizes.count; offset += 2 * alphabet_sizes.at[part++]) {
        require(job, part_sizes.at[part] <= count - piece, "the parts disagree");
        for (size_t end = piece + part_sizes.at[part]; piece < end; piece++)
            for (size_t i = starts[piece]; i + 1 < starts[piece + 1]; i++)
                out[owned[owners.at[piece]].next++] = symbols.at[i] + (slot_of(symbols.at[i]) ? offset : 0);
    }
    require(job, piece == count && offset < BRACKETED - 2, "the parts disagree");
}

void sequences_to_events(Job *job, Symbols symbols, size_t first_case, size_t first_item, Buffer *filled,
                       Buffer *cases, Buffer *events) {
    buffer_reserve(job, cases, symbols.count * sizeof(uint64_t));
    buffer_reserve(job, events, symbols.count * sizeof(uint64_t));
    bool has_items = false;
    for (size_t i = 0, sequence = 0; i < symbols.count; i++) {
        if (symbols.at[i] == END) sequence++, has_items = false;
        if (!slot_of(symbols.at[i])) continue;
        if (!has_items) PUSH(job, filled, uint64_t, sequence);
        has_items = true;
        PUSH(job, cases, uint64_t, first_case + COUNT(*filled, uint64_t) - 1);
        PUSH(job, events, uint64_t, first_item + slot_of(symbols.at[i]) - 1);
    }
}

void sequences_from_events(Job *job, Numbers cases, Numbers events, size_t sequences, Buffer *symbols) {
    require(job, cases.count == events.count, "the columns disagree");
    size_t *next = NEW(job, size_t, sequences + 1), total = cases.count + sequences;
    for (size_t row = 0; row < cases.count; row++) {
        require(job, cases.at[row] < sequences, "there is no such sequence");
        next[cases.at[row] + 1]++;
    }
    for (size_t sequence = 0; sequence < sequences; sequence++) next[sequence + 1] += next[sequence] + 1;
    uint32_t *out = memset(EXTEND(job, symbols, uint32_t, total), 0, total * sizeof *out);
    for (size_t row = 0; row < cases.count; row++)
        out[next[cases.at[row]]++] = symbol_of((uint32_t)events.at[row], false);
}
