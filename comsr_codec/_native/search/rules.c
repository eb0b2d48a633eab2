/* Rules over whole sequences, for _search/: where one holds, and in what order its items come. */
#include "../reading/batches.h"
#include "../support/bits.h"

/* One side of a rule. Each item heads a list of the terms that it satisfies. */
typedef struct {
    uint32_t term, next;
} Link;
typedef struct {
    uint32_t *heads; /* by slot; 0 ends a list */
    Link *links;
    uint32_t *met; /* by term: the stamp of the last sequence that satisfied it */
    size_t terms, slots;
} Side;

static Side side_of(Job *job, NumbersList terms, size_t alphabet_size) {
    size_t count = 0;
    for (size_t term = 0; term < terms.count; term++) count += terms.at[term].count;
    require(job, terms.count && count < UINT32_MAX, "a rule's side has a wrong size");
    Side side = {NEW(job, uint32_t, alphabet_size + 1), NEW(job, Link, count + 1),
                 NEW(job, uint32_t, terms.count), terms.count, alphabet_size + 1};
    for (uint32_t term = 0, link = 1; term < terms.count; term++)
        for (size_t i = 0; i < terms.at[term].count; i++, link++) {
            require(job, terms.at[term].at[i] < alphabet_size, "an item is not in the alphabet");
            uint32_t *head = &side.heads[terms.at[term].at[i] + 1];
            side.links[link] = (Link){term, *head};
            *head = link;
        }
    return side;
}

/* Returns the first symbol by which every term has been satisfied, or else the sequence's END. */
INLINE const uint32_t *satisfy(Job *job, Side side, const uint32_t *symbol, uint32_t stamp) {
    for (size_t waiting = side.terms; *symbol != END; symbol++) {
        require(job, slot_of(*symbol) < side.slots, "an item is not in the alphabet");
        for (uint32_t link = side.heads[slot_of(*symbol)]; link; link = side.links[link].next) {
            uint32_t *met = &side.met[side.links[link].term];
            if (*met != stamp && !--waiting) return symbol;
            *met = stamp;
        }
    }
    return symbol;
}

/* Gives the sequences in which a rule holds. Each term lists the items that satisfy it. If `broken`, gives
 * those that have all of the antecedent and in which it does not hold. */
KERNEL(sequences_match,
       (symbols, symbols)(size, alphabet_size)(numbers_list, antecedent)(numbers_list, consequent)(flag, broken),
       (numbers, indices)) {
    Symbols symbols = in->symbols;
    require(job, is_closed(symbols), "a sequence is not closed");
    Side before = side_of(job, in->antecedent, in->alphabet_size),
         after = side_of(job, in->consequent, in->alphabet_size);
    uint32_t stamp = 1;
    for (const uint32_t *symbol = symbols.at; symbol < symbols.at + symbols.count; symbol++, stamp++) {
        symbol = satisfy(job, before, symbol, stamp);
        if (*symbol == END) continue;
        symbol = satisfy(job, after, symbol + element_size(symbol), stamp);
        if ((*symbol == END) == in->broken) PUSH(job, &out->indices, uint64_t, stamp - 1);
        while (*symbol != END) symbol++;
    }
}

/* Keeps only the items at `indices` in the alphabet, and gives them those ids. Brackets go too. What is left
 * of an itemset stays one. */
KERNEL(symbols_rename, (symbols, symbols)(size, alphabet_size)(numbers, indices)(numbers, ids), (symbols, kept)) {
    require(job, in->indices.count == in->ids.count, "the number of items is wrong");
    uint32_t *by_slot = NEW(job, uint32_t, in->alphabet_size + 1);
    for (size_t i = 0; i < in->indices.count; i++) {
        require(job, in->indices.at[i] < in->alphabet_size, "an item is not in the alphabet");
        by_slot[in->indices.at[i] + 1] = symbol_of((uint32_t)in->ids.at[i], false);
    }
    uint32_t *kept = EXTEND(job, &out->kept, uint32_t, in->symbols.count), joins = 0;
    for (size_t i = 0, count = in->symbols.count, slots = in->alphabet_size; i < count; i++) {
        uint32_t symbol = in->symbols.at[i];
        require(job, slot_of(symbol) <= slots, "an item is not in the alphabet");
        uint32_t renamed = by_slot[slot_of(symbol)];
        joins &= symbol; /* whether this itemset has a kept item already */
        *kept = renamed | joins;
        kept += (renamed != 0) | (symbol == END);
        joins |= renamed != 0;
    }
    out->kept.size = (size_t)((uint8_t *)kept - out->kept.at);
}

enum { MOST_USES = 64 };

/* Binds the rule in one sequence again and again, leftmost first, and adds each item's rank to its sum. */
static void add_ranks(const uint32_t *symbol, Numbers items, size_t arrow, uint64_t *ranks, uint64_t *sums) {
    size_t found = 0, uses = 0;
    memset(ranks, 0, items.count * sizeof *ranks);
    for (; *symbol != END && uses < MOST_USES; symbol++) {
        for (size_t i = found < arrow ? 0 : arrow, end = found < arrow ? arrow : items.count; i < end; i++)
            if (items.at[i] == item_of(*symbol) && !ranks[i]) ranks[i] = ++found;
        if (found < items.count) continue;
        for (size_t i = 0; i < items.count; i++) sums[i] += ranks[i], ranks[i] = 0;
        found = 0, uses++;
    }
}

/* For each item of a rule: the sum of its ranks among them, in about one sequence in `stride`. The steps
 * are uneven, so as not to keep time with a log that repeats itself. `starts` are those of symbols_starts. */
KERNEL(rule_ranks, (symbols, symbols)(symbols, starts)(numbers, items)(size, arrow)(size, stride), (numbers, sums)) {
    require(job, is_closed(in->symbols) && in->arrow < in->items.count && in->stride, "a rule is malformed");
    uint64_t *ranks = NEW(job, uint64_t, in->items.count),
             *sums = EXTEND(job, &out->sums, uint64_t, in->items.count);
    memset(sums, 0, in->items.count * sizeof *sums);
    for (uint64_t at = 0, step = 0; at + 1 < in->starts.count;
         at += 1 + (++step * GOLDEN >> 32) % (2 * in->stride - 1)) {
        require(job, in->starts.at[at] < in->symbols.count, "there is no such sequence");
        add_ranks(in->symbols.at + in->starts.at[at], in->items, in->arrow, ranks, sums);
    }
}
