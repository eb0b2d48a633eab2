#include "../support/intern.h"
#include "batches.h"

/* `starts` are those of symbols_starts. */
KERNEL(sequences_take, (symbols, symbols)(symbols, starts)(numbers, indices), (symbols, taken)) {
    size_t size = 0;
    for (const uint64_t *index = in->indices.at; index < in->indices.at + in->indices.count; index++) {
        require(job,
                in->starts.count && *index < in->starts.count - 1 &&
                    in->starts.at[*index] < in->starts.at[*index + 1] &&
                    in->starts.at[*index + 1] <= in->symbols.count,
                "there is no such sequence");
        size += in->starts.at[*index + 1] - in->starts.at[*index];
    }
    uint32_t *to = EXTEND(job, &out->taken, uint32_t, size);
    for (const uint64_t *index = in->indices.at; index < in->indices.at + in->indices.count;
         index++, to += size) {
        size = in->starts.at[*index + 1] - in->starts.at[*index];
        memcpy(to, in->symbols.at + in->starts.at[*index], size * sizeof *to);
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

/* Makes one sequence of all the fragments with the same number, in the numbers' order. They come in
 * parts, each with an alphabet and labels of its own. The new alphabet has each item that occurs once,
 * in order of appearance. */
KERNEL(fragments_join,
       (symbols, symbols)(strings_list, alphabets)(strings_list, labels)(numbers, numbers),
       (numbers, distinct)(symbols, joined)(strings, alphabet)(strings, labels)) {
    size_t count, total = 0;
    const uint32_t *starts = symbols_starts(job, in->symbols, SIZE_MAX, &count);
    require(job, count == in->numbers.count && in->alphabets.count == in->labels.count, "the parts disagree");
    struct {
        size_t first;
        uint32_t *slots; /* in the new alphabet, by those in its own; 0 until an item is met */
    } *parts = job_alloc(job, in->labels.count, sizeof *parts);
    uint32_t *part_of = NEW(job, uint32_t, count);
    for (size_t part = 0; part < in->labels.count; part++) {
        require(job, in->labels.at[part].count <= count - total, "the parts disagree");
        parts[part].first = total, parts[part].slots = NEW(job, uint32_t, in->alphabets.at[part].count + 1);
        for (size_t i = 0; i < in->labels.at[part].count; i++) part_of[total++] = (uint32_t)part;
    }
    require(job, total == count, "the parts disagree");
    const uint64_t *order = numbers_order(job, in->numbers);
    uint32_t *to = EXTEND(job, &out->joined, uint32_t, in->symbols.count);
    Interner items = {0};
    Bytes label = TEXT("null");
    for (size_t i = 0; i < count; i++) {
        size_t fragment = order[i], part = part_of[fragment];
        Strings own = in->alphabets.at[part];
        uint32_t *slots = parts[part].slots;
        for (const uint32_t *symbol = in->symbols.at + starts[fragment]; *symbol != END; symbol++) {
            uint32_t slot = slot_of(*symbol);
            require(job, slot <= own.count, "an item is not in the alphabet");
            if (slot && !slots[slot]) slots[slot] = 1 + intern(job, &items, string_at(own, slot - 1));
            *to++ = slots[slot] << 1 | (*symbol & (BRACKETED | 1));
        }
        if (same_bytes(label, TEXT("null")))
            label = string_at(in->labels.at[part], fragment - parts[part].first);
        if (i + 1 < count && in->numbers.at[order[i + 1]] == in->numbers.at[fragment]) continue;
        *to++ = END;
        PUSH(job, &out->distinct, uint64_t, in->numbers.at[fragment]);
        strings_push(job, &out->labels, label);
        label = TEXT("null");
    }
    out->joined.size = (size_t)((uint8_t *)to - out->joined.at);
    out->alphabet = items.strings;
}

/* Gives the sequences that have items, and for each item its id and the place of its sequence among
 * those. Both count from the numbers given. */
KERNEL(sequences_to_events,
       (symbols, symbols)(size, first_case)(size, first_item),
       (numbers, filled)(numbers, cases)(numbers, events)) {
    buffer_reserve(job, &out->cases, in->symbols.count * sizeof(uint64_t));
    buffer_reserve(job, &out->events, in->symbols.count * sizeof(uint64_t));
    bool has_items = false;
    for (size_t i = 0, sequence = 0; i < in->symbols.count; i++) {
        if (in->symbols.at[i] == END) sequence++, has_items = false;
        if (!slot_of(in->symbols.at[i])) continue;
        if (!has_items) PUSH(job, &out->filled, uint64_t, sequence);
        has_items = true;
        PUSH(job, &out->cases, uint64_t, in->first_case + COUNT(out->filled, uint64_t) - 1);
        PUSH(job, &out->events, uint64_t, in->first_item + slot_of(in->symbols.at[i]) - 1);
    }
}

KERNEL(sequences_from_events, (numbers, cases)(numbers, events)(size, sequences), (symbols, symbols)) {
    require(job, in->cases.count == in->events.count, "the columns disagree");
    size_t *next = NEW(job, size_t, in->sequences + 1), total = in->cases.count + in->sequences;
    for (size_t row = 0; row < in->cases.count; row++) {
        require(job, in->cases.at[row] < in->sequences, "there is no such sequence");
        next[in->cases.at[row] + 1]++;
    }
    for (size_t sequence = 0; sequence < in->sequences; sequence++) next[sequence + 1] += next[sequence] + 1;
    uint32_t *to = memset(EXTEND(job, &out->symbols, uint32_t, total), 0, total * sizeof *to);
    for (size_t row = 0; row < in->cases.count; row++)
        to[next[in->cases.at[row]]++] = symbol_of((uint32_t)in->events.at[row], false);
}
