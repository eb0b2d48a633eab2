#include "batches.h"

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

void sequences_match(Job *job, Symbols symbols, size_t alphabet_size, NumbersList antecedent,
                     NumbersList consequent, Buffer *indices) {
    require(job, is_closed(symbols), "a sequence is not closed");
    Side before = side_of(job, antecedent, alphabet_size), after = side_of(job, consequent, alphabet_size);
    uint32_t stamp = 1;
    for (const uint32_t *symbol = symbols.at; symbol < symbols.at + symbols.count; symbol++, stamp++) {
        symbol = satisfy(job, before, symbol, stamp);
        if (*symbol != END) symbol = satisfy(job, after, symbol + element_size(symbol), stamp);
        if (*symbol != END) PUSH(job, indices, uint64_t, stamp - 1);
        while (*symbol != END) symbol++;
    }
}
