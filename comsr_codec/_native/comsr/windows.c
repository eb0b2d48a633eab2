#include "windows.h"

enum { NAMES_ROOM = 1 << 21 };

static void find_windows(Job *job, Symbols symbols, Windows *windows) {
    Buffer list = {0};
    for (uint32_t start = 0, sequence = 0, offset = 0; start < symbols.count;) {
        uint16_t size = 0;
        while (size < WINDOW && symbols.at[start + size] != END) size++;
        if (size)
            *EXTEND(job, &list, Window, 1) = (Window){.sequence = sequence,
                                                      .offset = offset,
                                                      .start = start,
                                                      .size = size,
                                                      .words = (uint16_t)((size + 63) / 64)};
        start += size;
        offset += size;
        if (symbols.at[start] == END) start++, sequence++, offset = 0;
    }
    windows->at = (Window *)list.at;
    windows->count = COUNT(list, Window);
}

/* Lists the window's distinct items in order, and leaves 1 + each one's name in `names`. */
static int name_items(const uint32_t *symbols, int size, Extent *extents, uint16_t *names) {
    int distinct = 0;
    for (int position = 0; position < size; position++) {
        uint32_t item = item_of(symbols[position]);
        if (names[item]) continue;
        names[item] = 1;
        int i = distinct++;
        for (; i && extents[i - 1].item > item; i--) extents[i].item = extents[i - 1].item;
        extents[i].item = item;
    }
    for (int i = 0; i < distinct; i++) names[extents[i].item] = (uint16_t)(i + 1);
    return distinct;
}

Windows windows_make(Job *job, Symbols symbols, size_t alphabet_size) {
    symbols_check(job, symbols, alphabet_size);
    Windows windows = {.beyond = NEW(job, uint16_t, symbols.count)};
    find_windows(job, symbols, &windows);
    Index *index = &windows.index;
    *index = (Index){.sequences = windows.count, .alphabet_size = alphabet_size};
    index->extents = NEW(job, Extent, symbols.count);
    index->sequence_starts = NEW(job, uint32_t, windows.count + 1);
    if (alphabet_size * windows.count <= NAMES_ROOM)
        windows.names = NEW(job, uint8_t, alphabet_size *windows.count);
    uint16_t *names = NEW(job, uint16_t, alphabet_size);
    Buffer masks = {0};
    for (uint32_t w = 0; w < windows.count; w++) {
        Window *window = &windows.at[w];
        const uint32_t *own = symbols.at + window->start;
        Extent *extents = index->extents + index->sequence_starts[w];
        window->distinct = (uint16_t)name_items(own, window->size, extents, names);
        index->sequence_starts[w + 1] = index->sequence_starts[w] + window->distinct;
        window->plain = window->distinct == window->size;
        window->masks = (uint32_t)COUNT(masks, uint64_t);
        uint64_t *mask = EXTEND(job, &masks, uint64_t, (size_t)window->distinct * window->words);
        /* Backwards, so that `beyond` is known; it also serves as the itemset's number. */
        for (int position = window->size - 1, beyond = window->size; position >= 0; position--) {
            windows.beyond[window->start + position] = (uint16_t)beyond;
            int local = names[item_of(own[position])] - 1;
            mask[local * window->words + position / 64] |= (uint64_t)1 << position % 64;
            extents[local].sequence = w;
            extents[local].first = (uint32_t)beyond;
            extents[local].last = MAX(extents[local].last, (uint32_t)beyond);
            if (is_joined(own[position])) window->plain = false;
            else beyond = position;
        }
        for (int i = 0; i < window->distinct; i++) {
            names[extents[i].item] = 0;
            if (windows.names) windows.names[extents[i].item * windows.count + w] = (uint8_t)i;
        }
    }
    windows.masks = (uint64_t *)masks.at;
    index_invert(job, index);
    return windows;
}
