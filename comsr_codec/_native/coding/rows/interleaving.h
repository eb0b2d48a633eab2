/* Which sequence each row is an event of.
 *
 * The sequences are known first, so each one that is under way waits with a known item. A turn says
 * whether the last sequence goes on; if not, which item comes, and then which of those waiting with it. */
#ifndef CSR_TURNS_H
#define CSR_TURNS_H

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
} Turns;

static uint32_t next_symbol(const Turns *turns, size_t sequence) {
    return sequence < turns->sequences ? turns->symbols.at[turns->next[sequence]] : END;
}

static void turns_offer(Turns *turns, uint32_t item, int change) {
    for (size_t node = ((size_t)1 << turns->depth) + item; node; node /= 2)
        turns->masses[node] += (uint32_t)change;
}

static void turns_find_fresh(Turns *turns, size_t from) {
    for (turns->fresh = from; turns->fresh < turns->sequences && next_symbol(turns, turns->fresh) == END;)
        turns->fresh++;
    if (turns->fresh < turns->sequences) turns_offer(turns, item_of(next_symbol(turns, turns->fresh)), 1);
}

static Turns turns_new(Coder *coder, Symbols symbols, size_t alphabet_size, size_t rows, bool mixed) {
    Job *job = coder->job;
    Turns turns = {chooser_new(coder, rows, mixed), symbols, .depth = bit_length(MAX(alphabet_size, 1) - 1)};
    turns.next = symbols_starts(job, symbols, alphabet_size, &turns.sequences);
    require(job, rows + turns.sequences >= symbols.count, "an event has no row");
    turns.other_rows = rows + turns.sequences - symbols.count;
    turns.current = turns.sequences;
    turns.places = NEW(job, uint32_t, turns.sequences);
    turns.masses = NEW(job, uint32_t, (size_t)2 << turns.depth);
    turns.queues = NEW(job, Queue, alphabet_size);
    for (size_t i = 0; i < symbols.count; i++)
        if (symbols.at[i] != END) turns.queues[item_of(symbols.at[i])].waiting.size++;
    uint32_t *room = NEW(job, uint32_t, 2 * symbols.count + alphabet_size);
    for (Queue *queue = turns.queues; queue < turns.queues + alphabet_size; queue++) {
        queue->sequences = room;
        queue->waiting.sums = room + queue->waiting.size;
        room += 2 * queue->waiting.size + 1;
    }
    turns_find_fresh(&turns, 0);
    return turns;
}

enum { NO_EVENT_ROW = FREE_ROW, GOES_ON_ROW, FRESH_ROW, ITEM_ROW, ORIGIN_ROW };

/* Begins a choice under the items of the last rows, and `known`. */
static void begin_turn_choice(Turns *turns, uint64_t choice, uint64_t known) {
    uint64_t last = hash(choice, turns->items & 0xFFFF), with = hash(last, known);
    CHOOSE_UNDER(&turns->chooser, with, last, hash(choice, turns->items & 0xFFFFFFFF),
                 hash3(choice, turns->items, known), hash(with, turns->history & 0xFF),
                 hash(choice, turns->history & 0xFFFFF), hash(choice, known));
}

static uint32_t code_turn_item(Turns *turns, uint32_t item) {
    size_t node = 1;
    for (int level = turns->depth; level--;) {
        uint32_t zero = turns->masses[2 * node], one = turns->masses[2 * node + 1];
        if (zero && one)
            begin_turn_choice(turns, hash(ITEM_ROW, node),
                              (uint64_t)(half_octave(zero) / 2 * 16 + half_octave(one) / 2));
        node = 2 * node + (size_t)(zero && one ? choose_bit(&turns->chooser, item >> level & 1,
                                                            odds(zero, one, 0), ITEM_ROW)
                                               : one > 0);
    }
    return (uint32_t)(node - ((size_t)1 << turns->depth));
}

/* Returns the place, among all that ever joined the queue, of the sequence that leaves it. */
static uint32_t code_queue_place(Turns *turns, uint32_t item, uint32_t place) {
    Queue *queue = &turns->queues[item];
    size_t count = queue->waiting.members, last = ranks_below(&queue->waiting, queue->last), rank = 0;
    if (count > 1) {
        size_t distances[ORIGINS] = {0};
        Origin origin = queue->origin;
        if (!decoding(turns->chooser.coder)) {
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
        CHOOSE_UNDER(&turns->chooser, ORIGIN_ROW, 0);
        if (choose_bit(&turns->chooser, origin != queue->origin, 0, ORIGIN_ROW))
            queue->origin = (uint32_t)code_even_bits(turns->chooser.coder, origin, 2);
        uint64_t own = hash3(1, item, queue->origin), size = (uint64_t)half_octave((uint32_t)count);
        CHOOSE_UNDER(&turns->chooser, hash(own, size), own, hash3(queue->origin, count, 0),
                     hash(own, queue->distance), hash(own, turns->items & 0xFFFF),
                     hash3(own, size, (uint64_t)bit_length(queue->distance)),
                     hash(own, turns->items & 0xFFFFFFFFFFFF));
        uint64_t distance = choose_size(&turns->chooser, distances[queue->origin], 4);
        require(turns->chooser.coder->job, distance < count, "a turn names no sequence");
        queue->distance = (uint32_t)distance;
        const size_t ranks[ORIGINS] = {count - 1 - distance, distance, last + distance,
                                       last + 2 * count - 1 - distance};
        rank = ranks[queue->origin] % count;
    }
    return queue->last = (uint32_t)ranks_member(&queue->waiting, rank);
}

static size_t code_other_sequence(Turns *turns, size_t sequence) {
    uint32_t item = code_turn_item(turns, item_of(next_symbol(turns, sequence)));
    Queue *queue = &turns->queues[item];
    bool fresh = item_of(next_symbol(turns, turns->fresh)) == item;
    if (fresh && queue->waiting.members) {
        begin_turn_choice(turns, hash(FRESH_ROW, item),
                          (uint64_t)half_octave((uint32_t)queue->waiting.members));
        fresh = choose_bit(&turns->chooser, sequence == turns->fresh, 0, FRESH_ROW);
    }
    turns_offer(turns, item, -1);
    turns->history = 4 * turns->history + 1 + fresh;
    if (fresh) {
        sequence = turns->fresh;
        turns_find_fresh(turns, sequence + 1);
        return sequence;
    }
    uint32_t place = code_queue_place(turns, item, turns->places[sequence]);
    ranks_change(&queue->waiting, place, -1);
    return queue->sequences[place];
}

/* Codes a row's case, 1 + its sequence or 0, and sets `item` to 1 + its item or 0. */
static uint64_t code_turn(Turns *turns, uint64_t row_case, uint64_t *item) {
    uint32_t waiting = next_symbol(turns, turns->current);
    bool others = turns->masses[1], event = waiting != END || others;
    if (event && turns->other_rows) {
        begin_turn_choice(turns, NO_EVENT_ROW, waiting != END);
        event = choose_bit(&turns->chooser, row_case != 0, 0, NO_EVENT_ROW);
    }
    if (!event) {
        turns->other_rows--;
        turns->items <<= 16;
        turns->history = 4 * turns->history + 3;
        return *item = 0;
    }
    size_t sequence = row_case - (row_case > 0);
    bool goes_on = waiting != END;
    if (goes_on && others) {
        begin_turn_choice(turns, GOES_ON_ROW, waiting);
        goes_on = choose_bit(&turns->chooser, sequence == turns->current, 0, GOES_ON_ROW);
    }
    if (goes_on) {
        turns->history *= 4;
    } else {
        sequence = code_other_sequence(turns, sequence);
        if (waiting != END) {
            Queue *queue = &turns->queues[item_of(waiting)];
            queue->sequences[queue->joined] = (uint32_t)turns->current;
            ranks_change(&queue->waiting, turns->places[turns->current] = queue->joined++, 1);
            turns_offer(turns, item_of(waiting), 1);
        }
        turns->current = sequence;
    }
    *item = 1 + item_of(turns->symbols.at[turns->next[turns->current]++]);
    turns->items = turns->items << 16 | (*item & 0xFFFF);
    return turns->current + 1;
}

#endif
