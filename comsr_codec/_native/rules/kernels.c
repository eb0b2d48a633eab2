#include "../binding/kernel.h"
#include "blocks.h"
#include "messages.h"
#include "plan.h"

ON_LOAD(rules) { lengths_init(); }

CONSTANT(MOST_ITEMS)
CONSTANT(MOST_POSITIONS)
CONSTANT(MOST_SPLITS)
CONSTANT(MOST_CELLS)
CONSTANT(MOST_LANES)
CONSTANT(DEEPEST)
CONSTANT(BIT)
CONSTANT(TOTAL)
CONSTANT(LINK)
CONSTANT(TAG_NONE)
CONSTANT(FACT_ECHO)
CONSTANT(FACT_STREAK)
CONSTANT(FACT_LENGTH)
CONSTANT(FACT_ITEMSET)
CONSTANT(FACT_RECENT)
CONSTANT(FACT_TIMES)
CONSTANT(TRY_TIMES)
CONSTANT(TRY_BACK)
CONSTANT(TRY_RECENT)
CONSTANT(TRY_ECHO)
CONSTANT(TRY_LENGTH)

KERNEL(repeats_count, (symbols, symbols)(size, shift)(flag, within), (size, count)) {
    out->count = repeats_count(job, in->symbols, in->shift, in->within);
}

KERNEL(lanes_newcomers, (symbols, symbols)(size, alphabet_size)(size, lanes), (numbers, newcomers)) {
    lanes_newcomers(job, in->symbols, in->alphabet_size, in->lanes, &out->newcomers);
}

KERNEL(refine_start, (symbols, symbols)(size, alphabet_size)(numbers, newcomers), (handle, search)) {
    out->search = refine_start(job, in->symbols, in->alphabet_size, in->newcomers);
}

KERNEL(refine_pairs, (handle, search), (size, pairs)) { out->pairs = refine_pairs(in->search); }

KERNEL(refine_prepare, (handle, search)(size, kinds)(size, echo_shift), (numbers, lengths)) {
    refine_prepare(job, in->search, (unsigned)in->kinds, in->echo_shift, &out->lengths);
}

KERNEL(refine_propose, (handle, search)(size, rule), (size, saved)(size, steps)) {
    out->saved = refine_propose(job, in->search, in->rule, &out->steps);
}

KERNEL(refine_accept, (handle, search), (size, first)(size, failing_length)(size, holding_length)) {
    out->first = refine_accept(job, in->search);
    out->failing_length = refine_length(job, in->search, out->first);
    out->holding_length = refine_length(job, in->search, out->first + 1);
}

KERNEL(refine_abandon, (handle, search), ) { refine_abandon(job, in->search); }

#define TABLE (size, splits)(size, depth)(size, cells)(bytes, table)
#define GIVE_SHAPE(shape) out->splits = (shape).splits, out->depth = (shape).depth, out->cells = (shape).cells
#define SIZES (size, alphabet_size)(size, positions)
#define SHAPE(open) ((Shape){in->alphabet_size, in->positions, in->splits, in->depth, in->cells, open})

KERNEL(rules_encode, (handle, search), TABLE (bytes, stream)) {
    Shape shape = rules_encode(job, refine_finish(job, in->search), &out->table, &out->stream);
    GIVE_SHAPE(shape);
}

KERNEL(rules_decode,
       SIZES TABLE (numbers, newcomers)(size, echo_shift)(bytes, stream)(flag, avx2)(room, room),
       (room, symbols)) {
    require(job, in->room.size == in->positions * sizeof(uint32_t), "the symbols do not fit");
    out->symbols = in->room;
    rules_decode(job, table_read(job, SHAPE(false), in->table), in->newcomers, in->echo_shift, in->stream,
                 in->avx2, (uint32_t *)in->room.at);
}

static void add_pair(Job *job, Buffer *out, uint64_t first, uint64_t second) {
    PUSH(job, out, uint64_t, first);
    PUSH(job, out, uint64_t, second);
}

/* A table as numbers: four for each rule, two for each list and entry, and one for each rank and id. */
KERNEL(rules_table,
       SIZES TABLE,
       (numbers, rules)(numbers, lists)(numbers, entries)(numbers, by_rank)(numbers, range_of)) {
    const Table *table = table_read(job, SHAPE(false), in->table);
    for (size_t i = 0; i < table->forest.rules; i++) {
        add_pair(job, &out->rules, table->usage[i], halves_of(&table->forest, i));
        add_pair(job, &out->rules, table->forest.tests[i].fact, table->forest.tests[i].low);
    }
    for (size_t i = 0; i < table->list_count; i++)
        add_pair(job, &out->lists, table->lists[i].first, table->lists[i].count);
    for (size_t i = 0; i < table->entry_count; i++)
        add_pair(job, &out->entries, table->entries[i].consequent, table->entries[i].span + 1u);
    for (size_t i = 0; i < in->alphabet_size + 2; i++)
        PUSH(job, &out->by_rank, uint64_t, table->order.by_rank[i]);
    for (size_t i = 0; i <= in->alphabet_size; i++) PUSH(job, &out->range_of, uint64_t, table->range_of[i]);
}

KERNEL(dictionary_write, (handle, search), TABLE) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, true);
    Shape shape = table_write(job, &plan, &out->table)->shape;
    GIVE_SHAPE(shape);
}

KERNEL(dictionary_load, SIZES TABLE (size, fingerprint), (handle, dictionary)) {
    out->dictionary = dictionary_load(job, SHAPE(true), in->table, in->fingerprint);
}

KERNEL(message_encode, (shared, dictionary)(symbols, symbols)(bytes, tail), (bytes, message)) {
    message_encode(job, in->dictionary, in->symbols, in->tail, &out->message);
}

KERNEL(message_decode, (shared, dictionary)(bytes, message)(size, most), (symbols, symbols)(bytes, tail)) {
    message_decode(job, in->dictionary, in->message, in->most, &out->symbols, &out->tail);
}

KERNEL(message_score,
       (shared, dictionary)(symbols, symbols),
       (size, length)(size, surprise)(size, position)(size, expected)) {
    Surprise found = message_score(job, in->dictionary, in->symbols);
    *out = (Out_message_score){(size_t)found.length, (size_t)found.surprise, found.position, found.expected};
}
