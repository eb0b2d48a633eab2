#include "../binding/kernel.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

CONSTANT(END)

/* Has malloc keep what one block frees for the next. Faulting it in again takes a tenth of the time at
 * `fast`. */
KERNEL(keep_freed_memory, , (flag, kept)) {
#ifdef __GLIBC__
    out->kept = mallopt(M_MMAP_THRESHOLD, 12 << 20) && mallopt(M_TRIM_THRESHOLD, 48 << 20);
#endif
}

KERNEL(sequence_starts, (symbols, symbols)(size, alphabet_size), (bytes, starts)) {
    size_t count;
    const uint32_t *starts = symbols_starts(job, in->symbols, in->alphabet_size, &count);
    buffer_append(job, &out->starts, (Bytes){(const uint8_t *)starts, (count + 1) * sizeof *starts});
}

KERNEL(sequences_count, (symbols, symbols)(size, alphabet_size), (size, count)) {
    out->count = symbols_check(job, in->symbols, in->alphabet_size);
}

KERNEL(has_itemsets, (symbols, symbols), (flag, found)) { out->found = has_itemsets(in->symbols); }

/* Keeps the items, or else the others. What is left of an itemset stays one. */
KERNEL(symbols_filter, (symbols, symbols)(size, alphabet_size)(numbers, items)(flag, others), (symbols, kept)) {
    symbols_check(job, in->symbols, in->alphabet_size);
    bool *listed = NEW(job, bool, in->alphabet_size), opens = false;
    for (size_t i = 0; i < in->items.count; i++) {
        require(job, in->items.at[i] < in->alphabet_size, "an item is not in the alphabet");
        listed[in->items.at[i]] = true;
    }
    for (const uint32_t *symbol = in->symbols.at; symbol < in->symbols.at + in->symbols.count; symbol++) {
        opens |= !is_joined(*symbol);
        if (*symbol != END && listed[item_of(*symbol)] == in->others) continue;
        PUSH(job, &out->kept, uint32_t, *symbol & ~(uint32_t)opens);
        opens = false;
    }
}
