/* Which sequence each row is an event of.
 *
 * The sequences are known first, so each one that is under way waits with a known item. A switch says
 * whether the last sequence goes on; if not, which item comes, and then which of those waiting with it. */
#pragma once

#include "../../support/ranks.h"
#include "chooser.h"

/* A place in a queue is counted from one of these. */
typedef enum { FROM_NEWEST, FROM_OLDEST, AFTER_LAST, BEFORE_LAST, ORIGINS } Origin;

/* The sequences that wait with one item, in the order they began to. */
typedef struct {
    Ranks waiting;
    uint32_t *sequences, joined;
    uint32_t last; /* where the last one to leave stood */
    uint32_t origin, distance;
    int costs[ORIGINS]; /* the encoder's running means */
} Queue;

typedef struct {
    Chooser chooser;
    Symbols symbols;
    uint32_t *next, *places; /* by sequence: its next symbol, and its place in that item's queue */
    size_t sequences, fresh; /* the first with items that has had no row */
    size_t current;          /* of the last event; it waits in no queue */
    size_t other_rows;       /* still to come that are no events */
    Queue *queues;
    uint32_t *masses; /* a binary tree over the items, of how many sequences offer each */
    int depth;
    uint64_t items; /* of the last rows, 16 bits each */
    uint32_t history;
} Interleaving;

static uint32_t next_symbol(const Interleaving *interleaving, size_t sequence) {
    return sequence < interleaving->sequences ? interleaving->symbols.at[interleaving->next[sequence]] : END;
}

static void interleaving_offer(Interleaving *interleaving, uint32_t item, int change) {
    for (size_t node = ((size_t)1 << interleaving->depth) + item; node; node /= 2)
        interleaving->masses[node] += (uint32_t)change;
}

static void interleaving_find_fresh(Interleaving *interleaving, size_t from) {
    for (interleaving->fresh = from; interleaving->fresh < interleaving->sequences &&
                                     next_symbol(interleaving, interleaving->fresh) == END;)
        interleaving->fresh++;
    if (interleaving->fresh < interleaving->sequences)
        interleaving_offer(interleaving, item_of(next_symbol(interleaving, interleaving->fresh)), 1);
}

static Interleaving interleaving_new(Coder *coder, Symbols symbols, size_t alphabet_size, size_t rows,
                                     bool mixed) {
    Job *job = coder->job;
    Interleaving interleaving = {chooser_new(coder, rows, mixed), symbols,
                                 .depth = bit_length(MAX(alphabet_size, 1) - 1)};
    interleaving.next = symbols_starts(job, symbols, alphabet_size, &interleaving.sequences);
    require(job, rows + interleaving.sequences >= symbols.count, "an event has no row");
    interleaving.other_rows = rows + interleaving.sequences - symbols.count;
    interleaving.current = interleaving.sequences;
    interleaving.places = NEW(job, uint32_t, interleaving.sequences);
    interleaving.masses = NEW(job, uint32_t, (size_t)2 << interleaving.depth);
    interleaving.queues = NEW(job, Queue, alphabet_size);
    for (size_t i = 0; i < symbols.count; i++)
        if (symbols.at[i] != END) interleaving.queues[item_of(symbols.at[i])].waiting.size++;
    uint32_t *room = NEW(job, uint32_t, 2 * symbols.count + alphabet_size);
    for (Queue *queue = interleaving.queues; queue < interleaving.queues + alphabet_size; queue++) {
        queue->sequences = room;
        queue->waiting.sums = room + queue->waiting.size;
        room += 2 * queue->waiting.size + 1;
    }
    interleaving_find_fresh(&interleaving, 0);
    return interleaving;
}

enum { NO_EVENT_SET = FREE_SET, GOES_ON_SET, FRESH_SET, ITEM_SET, ORIGIN_SET };

/* Begins a choice under the items of the last rows, and `known`. */
static void begin_switch_choice(Interleaving *interleaving, uint64_t choice, uint64_t known) {
    uint64_t last = hash(choice, interleaving->items & 0xFFFF), with = hash(last, known);
    CHOOSE_UNDER(&interleaving->chooser, with, last, hash(choice, interleaving->items & 0xFFFFFFFF),
                 hash3(choice, interleaving->items, known), hash(with, interleaving->history & 0xFF),
                 hash(choice, interleaving->history & 0xFFFFF), hash(choice, known));
}

static uint32_t code_next_item(Interleaving *interleaving, uint32_t item) {
    size_t node = 1;
    for (int level = interleaving->depth; level--;) {
        uint32_t zero = interleaving->masses[2 * node], one = interleaving->masses[2 * node + 1];
        if (zero && one)
            begin_switch_choice(interleaving, hash(ITEM_SET, node),
                                (uint64_t)(half_octave(zero) / 2 * 16 + half_octave(one) / 2));
        node = 2 * node + (size_t)(zero && one ? choose_bit(&interleaving->chooser, item >> level & 1,
                                                            odds(zero, one, 0), ITEM_SET)
                                               : one > 0);
    }
    return (uint32_t)(node - ((size_t)1 << interleaving->depth));
}

/* Returns the place, among all that ever joined the queue, of the sequence that leaves it. */
static uint32_t code_queue_place(Interleaving *interleaving, uint32_t item, uint32_t place) {
    Queue *queue = &interleaving->queues[item];
    size_t count = queue->waiting.members, last = ranks_below(&queue->waiting, queue->last), rank = 0;
    if (count > 1) {
        size_t distances[ORIGINS] = {0};
        Origin origin = queue->origin;
        if (!decoding(interleaving->chooser.coder)) {
            rank = ranks_below(&queue->waiting, place);
            memcpy(distances,
                   (size_t[]){count - 1 - rank, rank, (rank + count - last) % count,
                              (last + 2 * count - 1 - rank) % count},
                   sizeof distances);
            for (Origin other = 0; other < ORIGINS; other++)
                if (queue->costs[other] + 64 < queue->costs[origin]) origin = other;
            for (Origin other = 0; other < ORIGINS; other++)
                queue->costs[other] += (256 * bit_length(distances[other]) - queue->costs[other]) / 32;
        }
        CHOOSE_UNDER(&interleaving->chooser, ORIGIN_SET, 0);
        if (choose_bit(&interleaving->chooser, origin != queue->origin, 0, ORIGIN_SET))
            queue->origin = (uint32_t)code_even_bits(interleaving->chooser.coder, origin, 2);
        uint64_t own = hash3(1, item, queue->origin), size = (uint64_t)half_octave((uint32_t)count);
        CHOOSE_UNDER(&interleaving->chooser, hash(own, size), own, hash3(queue->origin, count, 0),
                     hash(own, queue->distance), hash(own, interleaving->items & 0xFFFF),
                     hash3(own, size, (uint64_t)bit_length(queue->distance)),
                     hash(own, interleaving->items & 0xFFFFFFFFFFFF));
        uint64_t distance = choose_size(&interleaving->chooser, distances[queue->origin], 4);
        require(interleaving->chooser.coder->job, distance < count, "a switch names no sequence");
        queue->distance = (uint32_t)distance;
        const size_t ranks[ORIGINS] = {count - 1 - distance, distance, last + distance,
                                       last + 2 * count - 1 - distance};
        rank = ranks[queue->origin] % count;
    }
    return queue->last = (uint32_t)ranks_member(&queue->waiting, rank);
}

static size_t code_other_sequence(Interleaving *interleaving, size_t sequence) {
    uint32_t item = code_next_item(interleaving, item_of(next_symbol(interleaving, sequence)));
    Queue *queue = &interleaving->queues[item];
    bool fresh = item_of(next_symbol(interleaving, interleaving->fresh)) == item;
    if (fresh && queue->waiting.members) {
        begin_switch_choice(interleaving, hash(FRESH_SET, item),
                            (uint64_t)half_octave((uint32_t)queue->waiting.members));
        fresh = choose_bit(&interleaving->chooser, sequence == interleaving->fresh, 0, FRESH_SET);
    }
    interleaving_offer(interleaving, item, -1);
    interleaving->history = 4 * interleaving->history + 1 + fresh;
    if (fresh) {
        sequence = interleaving->fresh;
        interleaving_find_fresh(interleaving, sequence + 1);
        return sequence;
    }
    uint32_t place = code_queue_place(interleaving, item, interleaving->places[sequence]);
    ranks_change(&queue->waiting, place, -1);
    return queue->sequences[place];
}

/* Codes a row's case, 1 + its sequence or 0, and sets `item` to 1 + its item or 0. */
static uint64_t code_switch(Interleaving *interleaving, uint64_t row_case, uint64_t *item) {
    uint32_t waiting = next_symbol(interleaving, interleaving->current);
    bool others = interleaving->masses[1], event = waiting != END || others;
    if (event && interleaving->other_rows) {
        begin_switch_choice(interleaving, NO_EVENT_SET, waiting != END);
        event = choose_bit(&interleaving->chooser, row_case != 0, 0, NO_EVENT_SET);
    }
    if (!event) {
        interleaving->other_rows--;
        interleaving->items <<= 16;
        interleaving->history = 4 * interleaving->history + 3;
        return *item = 0;
    }
    size_t sequence = row_case - (row_case > 0);
    bool goes_on = waiting != END;
    if (goes_on && others) {
        begin_switch_choice(interleaving, GOES_ON_SET, waiting);
        goes_on = choose_bit(&interleaving->chooser, sequence == interleaving->current, 0, GOES_ON_SET);
    }
    if (goes_on) {
        interleaving->history *= 4;
    } else {
        sequence = code_other_sequence(interleaving, sequence);
        if (waiting != END) {
            Queue *queue = &interleaving->queues[item_of(waiting)];
            queue->sequences[queue->joined] = (uint32_t)interleaving->current;
            ranks_change(&queue->waiting, interleaving->places[interleaving->current] = queue->joined++, 1);
            interleaving_offer(interleaving, item_of(waiting), 1);
        }
        interleaving->current = sequence;
    }
    *item = 1 + item_of(interleaving->symbols.at[interleaving->next[interleaving->current]++]);
    interleaving->items = interleaving->items << 16 | (*item & 0xFFFF);
    return interleaving->current + 1;
}
