/* How the row model codes which sequence each row is an event of.
 *
 * A switch says whether the last sequence goes on; if not, which item comes, and then which of those
 * waiting with it. */
#pragma once

#include "../../support/ranks.h"
#include "chooser.h"
#include "queues.h"

/* A place in a queue is counted from one of these. */
typedef enum { FROM_NEWEST, FROM_OLDEST, AFTER_LAST, BEFORE_LAST, ORIGINS } Origin;

/* Which sequences are still in one queue, and how they have been leaving it. */
typedef struct {
    Ranks waiting;
    uint32_t last; /* where the last one stood */
    uint32_t origin, distance;
    int costs[ORIGINS]; /* the encoder's running means */
} Habit;

typedef struct {
    Chooser chooser;
    Queues queues;
    Habit *habits;    /* by item */
    uint32_t *masses; /* a binary tree over the items, of how many sequences offer each */
    int depth;
    uint64_t items; /* of the last rows, 16 bits each */
    uint32_t history;
} Interleaving;

static void interleaving_offer(Interleaving *interleaving, uint32_t symbol, int change) {
    if (symbol == END) return;
    for (size_t node = ((size_t)1 << interleaving->depth) + item_of(symbol); node; node /= 2)
        interleaving->masses[node] += (uint32_t)change;
}

static Interleaving interleaving_new(Coder *coder, Symbols symbols, size_t alphabet_size, size_t rows,
                                     bool mixed) {
    Job *job = coder->job;
    Interleaving interleaving = {
        chooser_new(coder, rows, mixed), queues_new(job, symbols, alphabet_size, rows),
        NEW(job, Habit, alphabet_size), .depth = bit_length(MAX(alphabet_size, 1) - 1)};
    interleaving.masses = NEW(job, uint32_t, (size_t)2 << interleaving.depth);
    uint32_t *room = NEW(job, uint32_t, symbols.count + alphabet_size);
    for (size_t item = 0; item < alphabet_size; room += interleaving.queues.by_item[item++].most + 1)
        interleaving.habits[item].waiting = (Ranks){room, interleaving.queues.by_item[item].most, 0};
    interleaving_offer(&interleaving, next_symbol(&interleaving.queues, interleaving.queues.fresh), 1);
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
    Habit *habit = &interleaving->habits[item];
    Ranks *waiting = &habit->waiting;
    size_t count = waiting->members, last = ranks_below(waiting, habit->last), rank = 0;
    if (count > 1) {
        size_t distances[ORIGINS] = {0};
        Origin origin = habit->origin;
        if (!decoding(interleaving->chooser.coder)) {
            rank = ranks_below(waiting, place);
            memcpy(distances,
                   (size_t[]){count - 1 - rank, rank, (rank + count - last) % count,
                              (last + 2 * count - 1 - rank) % count},
                   sizeof distances);
            for (Origin other = 0; other < ORIGINS; other++)
                if (habit->costs[other] + 64 < habit->costs[origin]) origin = other;
            for (Origin other = 0; other < ORIGINS; other++)
                habit->costs[other] += (256 * bit_length(distances[other]) - habit->costs[other]) / 32;
        }
        CHOOSE_UNDER(&interleaving->chooser, ORIGIN_SET, 0);
        if (choose_bit(&interleaving->chooser, origin != habit->origin, 0, ORIGIN_SET))
            habit->origin = (uint32_t)code_even_bits(interleaving->chooser.coder, origin, 2);
        uint64_t own = hash3(1, item, habit->origin), size = (uint64_t)half_octave((uint32_t)count);
        CHOOSE_UNDER(&interleaving->chooser, hash(own, size), own, hash3(habit->origin, count, 0),
                     hash(own, habit->distance), hash(own, interleaving->items & 0xFFFF),
                     hash3(own, size, (uint64_t)bit_length(habit->distance)),
                     hash(own, interleaving->items & 0xFFFFFFFFFFFF));
        uint64_t distance = choose_size(&interleaving->chooser, distances[habit->origin], 4);
        require(interleaving->chooser.coder->job, distance < count, "a switch names no sequence");
        habit->distance = (uint32_t)distance;
        const size_t ranks[ORIGINS] = {count - 1 - distance, distance, last + distance,
                                       last + 2 * count - 1 - distance};
        rank = ranks[habit->origin] % count;
    }
    ranks_change(waiting, habit->last = (uint32_t)ranks_member(waiting, rank), -1);
    return habit->last;
}

static size_t code_other_sequence(Interleaving *interleaving, size_t sequence) {
    Queues *queues = &interleaving->queues;
    uint32_t item = code_next_item(interleaving, item_of(next_symbol(queues, sequence)));
    size_t members = interleaving->habits[item].waiting.members;
    bool fresh = item_of(next_symbol(queues, queues->fresh)) == item;
    if (fresh && members) {
        begin_switch_choice(interleaving, hash(FRESH_SET, item), (uint64_t)half_octave((uint32_t)members));
        fresh = choose_bit(&interleaving->chooser, sequence == queues->fresh, 0, FRESH_SET);
    }
    interleaving_offer(interleaving, symbol_of(item, false), -1);
    interleaving->history = 4 * interleaving->history + 1 + fresh;
    if (!fresh)
        return queues->by_item[item]
            .sequences[code_queue_place(interleaving, item, queues->places[sequence])];
    sequence = queues_begin(queues);
    interleaving_offer(interleaving, next_symbol(queues, queues->fresh), 1);
    return sequence;
}

/* Codes a row's case, 1 + its sequence or 0, and sets `item` to 1 + its item or 0. */
static uint64_t code_switch(Interleaving *interleaving, uint64_t row_case, uint64_t *item) {
    Queues *queues = &interleaving->queues;
    uint32_t waiting = next_symbol(queues, queues->current);
    bool others = interleaving->masses[1], event = waiting != END || others;
    if (event && queues->other_rows) {
        begin_switch_choice(interleaving, NO_EVENT_SET, waiting != END);
        event = choose_bit(&interleaving->chooser, row_case != 0, 0, NO_EVENT_SET);
    }
    if (!event) {
        queues->other_rows--;
        interleaving->items <<= 16;
        interleaving->history = 4 * interleaving->history + 3;
        return *item = 0;
    }
    size_t sequence = row_case - (row_case > 0);
    bool goes_on = waiting != END;
    if (goes_on && others) {
        begin_switch_choice(interleaving, GOES_ON_SET, waiting);
        goes_on = choose_bit(&interleaving->chooser, sequence == queues->current, 0, GOES_ON_SET);
    }
    if (goes_on) {
        interleaving->history *= 4;
    } else {
        size_t last = queues->current;
        queues_switch(queues, code_other_sequence(interleaving, sequence));
        if (waiting != END)
            ranks_change(&interleaving->habits[item_of(waiting)].waiting, queues->places[last], 1);
        interleaving_offer(interleaving, waiting, 1);
    }
    *item = 1 + queues_take(queues);
    interleaving->items = interleaving->items << 16 | (*item & 0xFFFF);
    return queues->current + 1;
}
