#include "../support/intern.h"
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

const uint64_t *numbers_order(Job *job, Numbers values) {
    enum { BITS = 11, DIGITS = 1 << BITS };
    uint64_t *order = NEW(job, uint64_t, values.count), low = UINT64_MAX, high = 0;
    bool sorted = true;
    for (size_t i = 0; i < values.count; i++) {
        sorted &= values.at[i] >= high;
        order[i] = i, low = MIN(low, values.at[i]), high = MAX(high, values.at[i]);
    }
    if (sorted) return order;
    uint64_t *next = NEW(job, uint64_t, values.count);
    for (int shift = 0; shift < 64 && (high - low) >> shift; shift += BITS) {
        size_t starts[DIGITS + 1] = {0};
        for (size_t i = 0; i < values.count; i++) starts[((values.at[i] - low) >> shift) % DIGITS + 1]++;
        for (size_t digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < values.count; i++)
            next[starts[((values.at[order[i]] - low) >> shift) % DIGITS]++] = order[i];
        uint64_t *done = next;
        next = order, order = done;
    }
    return order;
}

void fragments_join(Job *job, Symbols symbols, StringsList alphabets, StringsList labels, Numbers numbers,
                    Buffer *distinct, Buffer *joined, StringBuffer *alphabet, StringBuffer *own_labels) {
    size_t count, total = 0;
    const uint32_t *starts = symbols_starts(job, symbols, SIZE_MAX, &count);
    require(job, count == numbers.count && alphabets.count == labels.count, "the parts disagree");
    struct {
        size_t first;
        uint32_t *slots; /* in the new alphabet, by those in its own; 0 until an item is met */
    } *parts = job_alloc(job, labels.count, sizeof *parts);
    uint32_t *part_of = NEW(job, uint32_t, count);
    for (size_t part = 0; part < labels.count; part++) {
        require(job, labels.at[part].count <= count - total, "the parts disagree");
        parts[part].first = total, parts[part].slots = NEW(job, uint32_t, alphabets.at[part].count + 1);
        for (size_t i = 0; i < labels.at[part].count; i++) part_of[total++] = (uint32_t)part;
    }
    require(job, total == count, "the parts disagree");
    const uint64_t *order = numbers_order(job, numbers);
    uint32_t *out = EXTEND(job, joined, uint32_t, symbols.count);
    Interner items = {0};
    Bytes label = TEXT("null");
    for (size_t i = 0; i < count; i++) {
        size_t fragment = order[i], part = part_of[fragment];
        Strings own = alphabets.at[part];
        uint32_t *slots = parts[part].slots;
        for (const uint32_t *symbol = symbols.at + starts[fragment]; *symbol != END; symbol++) {
            uint32_t slot = slot_of(*symbol);
            require(job, slot <= own.count, "an item is not in the alphabet");
            if (slot && !slots[slot]) slots[slot] = 1 + intern(job, &items, string_at(own, slot - 1));
            *out++ = slots[slot] << 1 | (*symbol & (BRACKETED | 1));
        }
        if (same_bytes(label, TEXT("null"))) label = string_at(labels.at[part], fragment - parts[part].first);
        if (i + 1 < count && numbers.at[order[i + 1]] == numbers.at[fragment]) continue;
        *out++ = END;
        PUSH(job, distinct, uint64_t, numbers.at[fragment]);
        strings_push(job, own_labels, label);
        label = TEXT("null");
    }
    joined->size = (size_t)((uint8_t *)out - joined->at);
    *alphabet = items.strings;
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
