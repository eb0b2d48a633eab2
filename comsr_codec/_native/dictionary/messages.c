/* Single sequences under a dictionary's table, which is only read here and so may be shared by threads.
 *
 * A message codes the symbols of one sequence, END included, and then a tail of bytes, which is nearly
 * always empty. The coder's first state is a hash of them and of the dictionary, so a decoder that
 * ends in that state has the right sequence, and the check costs no more than the state would. */
#include "../binding/kernel.h"
#include "../coding/rules/ans.h"
#include "../comsr/refine/refine.h"

/* The table's last item stands for any that the dictionary lacks. */
typedef struct {
    const Table *table;
    Finder finder;
    Router router;
    uint64_t fingerprint;
} Dictionary;

/* After END, the top 256 slots say that a tail follows. In it, each byte has 255 slots and those end it. */
enum { BYTE_SLOTS = 255, TAIL_SLOT = 256 * BYTE_SLOTS };
static const Entry NO_TAIL = {0, 0, TAIL_SLOT - 1}, TAIL_MARK = {0, TAIL_SLOT, TOTAL - TAIL_SLOT - 1};

static const char WRONG[] = "the message is damaged, or was made with another dictionary";

INLINE Entry byte_entry(uint32_t byte) { return (Entry){0, (uint16_t)(byte * BYTE_SLOTS), BYTE_SLOTS - 1}; }

KERNEL(dictionary_write, (handle, search), TABLE) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, true);
    Dimensions dimensions = table_write(job, &plan, &out->table)->dimensions;
    GIVE_DIMENSIONS(dimensions);
}

KERNEL(dictionary_load, SIZES TABLE (size, fingerprint), (handle, dictionary)) {
    Dimensions dimensions = DIMENSIONS(true);
    const Table *table = table_read(job, dimensions, in->table);
    require(job, dimensions.items && !(table->forest.keep & KEEP_ECHO), "a dictionary's rules are malformed");
    Dictionary *dictionary = NEW(job, Dictionary, 1);
    *dictionary = (Dictionary){table, finder_new(job, table), router_new(job, table), in->fingerprint};
    out->dictionary = dictionary;
}

typedef struct {
    Past past;
    uint32_t last;
} Walk;

INLINE uint32_t covering_rule(const Table *table, const Walk *walk) {
    size_t rule = walk->last;
    while (table->forest.tests[rule].is_split) rule = half_of(table->forest.tests, rule, &walk->past);
    return (uint32_t)rule;
}

INLINE void walk_on(const Table *table, Walk *walk, uint32_t symbol) {
    size_t tag = table->order.tags[walk->last = id_of(symbol)];
    ages_take(&walk->past, is_joined(symbol), tag);
    tags_take(&walk->past, tag);
}

INLINE uint32_t symbol_at(Job *job, const Table *table, Symbols symbols, size_t position) {
    if (position == symbols.count) return END;
    require(job, id_of(symbols.at[position]) - 1 < table->dimensions.items, "an item is not in the alphabet");
    return symbols.at[position];
}

static uint64_t first_state(const Dictionary *dictionary, Symbols symbols, Bytes tail) {
    uint64_t state = dictionary->fingerprint;
    for (size_t i = 0; i < symbols.count; i++) state = hash(state, symbols.at[i]);
    state = hash(state, END);
    for (size_t i = 0; i < tail.size; i++) state = hash(state, tail.at[i]);
    return (uint64_t)1 << 32 | hash(state, 0) >> 32;
}

INLINE uint64_t put(uint64_t state, uint8_t **at, Entry entry) {
    return ans_put(state, at, extent_of(entry.start, entry.span));
}

/* `symbols` are a sequence's items, without END. */
KERNEL(message_encode, (shared, dictionary)(symbols, symbols)(bytes, tail), (bytes, message)) {
    const Dictionary *dictionary = in->dictionary;
    const Table *table = dictionary->table;
    Extent few[128 * LONGEST_ROUTE],
        *steps = in->symbols.count < 128 ? few : NEW(job, Extent, (in->symbols.count + 1) * LONGEST_ROUTE);
    size_t count = 0;
    Walk walk = {0};
    for (size_t position = 0; position <= in->symbols.count; position++) {
        uint32_t symbol = symbol_at(job, table, in->symbols, position);
        count += route_find(job, &dictionary->router, covering_rule(table, &walk), symbol, steps + count);
        walk_on(table, &walk, symbol);
    }
    size_t room = (count + in->tail.size + 3) * WORD_BYTES + STATE_BYTES;
    uint8_t *end = (uint8_t *)buffer_extend(job, &out->message, room) + room, *at = end;
    uint64_t state = first_state(dictionary, in->symbols, in->tail);
    if (in->tail.size) state = put(state, &at, TAIL_MARK);
    for (size_t i = in->tail.size; i--;) state = put(state, &at, byte_entry(in->tail.at[i]));
    state = put(state, &at, in->tail.size ? TAIL_MARK : NO_TAIL);
    while (count--) state = ans_put(state, &at, steps[count]);
    ans_flush(state, &at, STATE_BYTES - !(state >> 32));
    memmove(out->message.at, at, out->message.size = (size_t)(end - at));
}

typedef struct {
    uint64_t state;
    const uint16_t *words;
    size_t next, count;
} Reader;

INLINE void take(Job *job, Reader *reader, Entry entry) {
    reader->state = ans_take(reader->state, reader->words, &reader->next, &entry);
    require(job, reader->next <= reader->count, WRONG);
}

static void read_tail(Job *job, Reader *reader, Buffer *tail) {
    bool has_tail = (uint16_t)reader->state >= TAIL_SLOT;
    take(job, reader, has_tail ? TAIL_MARK : NO_TAIL);
    if (!has_tail) return;
    while ((uint16_t)reader->state < TAIL_SLOT) {
        uint8_t byte = (uint8_t)((uint16_t)reader->state / BYTE_SLOTS);
        PUSH(job, tail, uint8_t, byte);
        take(job, reader, byte_entry(byte));
    }
    take(job, reader, TAIL_MARK);
}

/* More than `most` items are a FAULT_BUDGET. */
KERNEL(message_decode, (shared, dictionary)(bytes, message)(size, most), (symbols, symbols)(bytes, tail)) {
    const Dictionary *dictionary = in->dictionary;
    const Table *table = dictionary->table;
    require(job, in->message.size >= STATE_BYTES - 1, WRONG);
    size_t head = STATE_BYTES - (in->message.size % 2 == 0), words = (in->message.size - head) / WORD_BYTES;
    uint16_t few[64] = {0}, *room = words < 64 ? few : NEW(job, uint16_t, words + 1);
    Reader reader = {ans_open(in->message.at, (int)head), ans_words(in->message.at + head, words, room), 0,
                     words};
    require(job, reader.state >> (in->message.size % 2 ? 32 : 24), WRONG);
    buffer_reserve(job, &out->symbols, 64 * sizeof(uint32_t));
    for (Walk walk = {0};;) {
        uint32_t symbol = link_to(covering_rule(table, &walk), false);
        while (symbol >= LINK) {
            uint16_t slot = (uint16_t)reader.state;
            Entry entry = *owner(first_guess(dictionary->finder, list_of(symbol), slot), slot);
            take(job, &reader, entry);
            symbol = entry.consequent | is_joined(symbol);
        }
        if (symbol == END) break;
        if (COUNT(out->symbols, uint32_t) == in->most) job_fail(job, FAULT_BUDGET, "too many items");
        require(job, id_of(symbol) <= table->dimensions.items && (out->symbols.size || !is_joined(symbol)),
                WRONG);
        PUSH(job, &out->symbols, uint32_t, symbol);
        walk_on(table, &walk, symbol);
    }
    read_tail(job, &reader, &out->tail);
    Symbols read = {(const uint32_t *)out->symbols.at, COUNT(out->symbols, uint32_t)};
    require(job,
            reader.next == words &&
                reader.state == first_state(dictionary, read, (Bytes){out->tail.at, out->tail.size}),
            WRONG);
}

/* Follows the widest entry of each list. An escape is taken only where there is nothing else. */
static uint32_t likeliest(const Table *table, uint32_t rule) {
    uint32_t symbol = link_to(first_list(table, rule), false);
    while (symbol >= LINK) {
        List list = table->lists[list_of(symbol)];
        const Entry *entries = table->entries + list.first, *best = entries;
        for (size_t i = 1; i + (list_of(symbol) < table->range_rules) < list.count; i++)
            if (entries[i].span > best->span) best = entries + i;
        symbol = best->consequent | is_joined(symbol);
    }
    return symbol;
}

/* Added for an unseen item, in place of its spelling, whose length says nothing. */
enum { UNSEEN_LENGTH = 16 * BIT };

static Length step_length(Job *job, const Dictionary *dictionary, uint32_t rule, uint32_t symbol) {
    Extent route[LONGEST_ROUTE];
    Length length = id_of(symbol) == dictionary->table->dimensions.items ? UNSEEN_LENGTH : 0;
    for (size_t i = route_find(job, &dictionary->router, rule, symbol, route); i--;)
        length += PRECISION * BIT - log_length(frequency_of(route[i]));
    return length;
}

/* Gives the length of all the steps and of the longest, the position of the first that long, and the
 * likeliest symbol there. */
KERNEL(message_score,
       (shared, dictionary)(symbols, symbols),
       (size, length)(size, surprise)(size, position)(size, expected)) {
    const Dictionary *dictionary = in->dictionary;
    const Table *table = dictionary->table;
    Length total = 0, longest = -1;
    Walk walk = {0};
    uint32_t worst_rule = 0;
    for (size_t position = 0; position <= in->symbols.count; position++) {
        uint32_t symbol = symbol_at(job, table, in->symbols, position), rule = covering_rule(table, &walk);
        Length length = step_length(job, dictionary, rule, symbol);
        total += length;
        if (length > longest) longest = length, out->position = position, worst_rule = rule;
        walk_on(table, &walk, symbol);
    }
    out->length = (size_t)total;
    out->surprise = (size_t)longest;
    out->expected = likeliest(table, worst_rule);
}

/* For each step of at least the `least` length: its position and length, and the likeliest symbol and its
 * length. */
KERNEL(message_odd_steps, (shared, dictionary)(symbols, symbols)(size, least), (numbers, steps)) {
    const Dictionary *dictionary = in->dictionary;
    const Table *table = dictionary->table;
    Walk walk = {0};
    for (size_t position = 0; position <= in->symbols.count; position++) {
        uint32_t symbol = symbol_at(job, table, in->symbols, position), rule = covering_rule(table, &walk);
        size_t length = (size_t)step_length(job, dictionary, rule, symbol);
        if (length >= in->least) {
            uint32_t expected = likeliest(table, rule);
            uint64_t step[] = {position, length, expected,
                               (uint64_t)step_length(job, dictionary, rule, expected)};
            memcpy(EXTEND(job, &out->steps, uint64_t, 4), step, sizeof step);
        }
        walk_on(table, &walk, symbol);
    }
}
