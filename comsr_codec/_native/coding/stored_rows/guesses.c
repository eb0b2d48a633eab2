#include "guesses.h"

/* The guesses that a family must ask for are tried only if so many of its values change, and it has no more.
 */
enum { FEWEST_TO_ASK = 32, MOST_TO_ASK = 1 << 18 };

INLINE int memory_bits(size_t count) { return MIN(bit_length(count), MOST_MEMORY_BITS); }

Guesser guesser_new(Job *job, const Sheet *sheet, size_t most) {
    Guesser guesser = {sheet,
                       .members = NEW(job, ColumnFacts *, sheet->column_count),
                       .owners = NEW(job, uint32_t, most),
                       .hits = NEW(job, uint16_t, most),
                       .lasts = NEW(job, uint64_t, sheet->column_count),
                       .changes = NEW(job, uint32_t, most),
                       .memories = NEW(job, Memory, (size_t)1 << memory_bits(most)),
                       .scores = NEW(job, int, sheet->family_count)};
    for (Guess guess = 0; guess < GUESSES; guess++)
        guesser.guesses[guess] = NEW(job, uint64_t, guess < BY_LABEL ? most + 1 : MIN(most, MOST_TO_ASK));
    guesser.values = guesser.guesses[FAMILY_LAST] + 1;
    return guesser;
}

/* Gathers the values, and makes the guesses that are always made. Returns how many values they miss. */
static size_t guess_plainly(Guesser *guesser) {
    const Sheet sheet = *guesser->sheet;
    const Guesser own = *guesser;
    uint64_t last = 0, next = own.family->next, inherited = 0;
    uint32_t born = UINT32_MAX, members = 0;
    size_t changes = 0;
    for (size_t i = 0; i < own.count; i++) {
        size_t at = own.places[i], ahead = own.places[i + AHEAD];
        __builtin_prefetch(&sheet.values[ahead]), __builtin_prefetch(&sheet.columns[ahead]);
        __builtin_prefetch(&sheet.labels[ahead]);
        ColumnFacts *column = &sheet.facts[sheet.columns[at]];
        if (__builtin_expect(!column->member, 0)) {
            if (column->born != born) born = column->born, inherited = last;
            own.members[members] = column, own.lasts[members] = inherited, column->member = ++members;
        }
        uint32_t member = column->member - 1;
        uint64_t value = sheet.values[at], label = sheet.labels[at], before = own.lasts[member];
        own.guesses[COLUMN_LAST][i] = before, own.guesses[LABEL][i] = label, own.guesses[NEXT][i] = next;
        unsigned hits =
            (value == before) << COLUMN_LAST | (value == label) << LABEL | (value == next) << NEXT;
        own.hits[i] = (uint16_t)(hits | !value << ZERO | (value == last) << FAMILY_LAST);
        own.owners[i] = member, own.changes[changes] = (uint32_t)i;
        changes += !hits, next += value == next;
        own.values[i] = own.lasts[member] = last = value;
    }
    guesser->made = ALWAYS_MADE, guesser->member_count = members;
    return changes;
}

/* A trial is so many values, and that share of the rest. To pass, a guess must be far nearer than the
 * family's last value for that share of those that other guesses miss. */
enum { TRIAL = 256, TRIAL_SHARE = 16 };

INLINE void guess_by_memory(Guesser *guesser, Guess guess) {
    const Guesser own = *guesser;
    const uint64_t *previous = own.sheet->values - 1;
    const uint32_t *strings = own.sheet->strings;
    int bits = own.family->bits;
    memset(own.memories, 0, sizeof(Memory) << bits);
    uint64_t last = 0;
    size_t trial = guess == BY_LABEL ? 0 : TRIAL + own.count / TRIAL_SHARE, open = 0, gained = 0;
    for (size_t i = 0; i < own.count; i++) {
        uint64_t key = guess == BY_LABEL      ? own.guesses[LABEL][i]
                       : guess == BY_PREVIOUS ? previous[own.places[i]]
                       : guess == BY_STRING   ? strings[own.places[i]]
                                              : last;
        Memory *memory = &own.memories[memory_place(guess, key, bits)];
        uint64_t value = own.values[i], guessed = own.guesses[guess][i] = recall(memory, key, last);
        if (i < trial) {
            bool is_open = !(own.hits[i] & own.made) & (memory->key == key);
            open += is_open,
                gained += is_open & (magnitude(value - guessed) <= magnitude(value - last) / TRIAL_SHARE);
            if (i + 1 == trial && TRIAL_SHARE * gained <= open) return;
        }
        *memory = (Memory){key, last = value};
        own.hits[i] |= (uint16_t)((value == guessed) << guess);
    }
    guesser->made |= 1u << guess;
}

static void guess_from_family(Guesser *guesser, Guess guess, size_t other) {
    const Sheet sheet = *guesser->sheet;
    const Guesser own = *guesser;
    const uint32_t *at = sheet.places + sheet.starts[other], *end = at + family_size(&sheet, other);
    int bits = guess == LINK_BY_LABEL ? memory_bits(family_size(&sheet, other)) : 0;
    memset(own.memories, 0, sizeof(Memory) << bits);
    for (size_t i = 0; i < own.count; i++) {
        for (; at < end && *at < own.places[i]; at++)
            own.memories[memory_place(BY_LABEL, sheet.labels[*at], bits)] =
                (Memory){sheet.labels[*at], sheet.values[*at]};
        uint64_t label = own.guesses[LABEL][i];
        const Memory *memory = &own.memories[memory_place(BY_LABEL, label, bits)];
        own.guesses[guess][i] =
            guess == LINK_BY_LABEL ? recall(memory, label, own.guesses[FAMILY_LAST][i]) : memory->value;
        own.hits[i] |= (uint16_t)((own.values[i] == own.guesses[guess][i]) << guess);
    }
    guesser->made |= 1u << guess;
}

/* Some values that change each look so far back, and vote for a few families. A far larger one would be slow.
 */
enum { VOTERS = 24, LINK_REACH = 512, NEIGHBOUR_REACH = 24, LINK_VOTES = 3, MOST_OUTNUMBERED = 64 };

/* Returns the family that lately held the values that change, or values `near` them. Its own if there is
 * none. */
INLINE size_t find_source(Guesser *guesser, size_t changes, bool near) {
    const Sheet sheet = *guesser->sheet;
    size_t own = (size_t)(guesser->family - sheet.families), best = own, voters = MIN(changes / 8, VOTERS),
           voted = 0;
    uint32_t votes[VOTERS * NEIGHBOUR_REACH];
    for (size_t voter = 0; voter < voters; voter++) {
        size_t i = guesser->changes[sampled(voter, voters, changes)], at = guesser->places[i],
               first_vote = voted;
        uint64_t value = guesser->values[i], usual = magnitude(value);
        for (Guess guess = COLUMN_LAST; guess <= FAMILY_LAST; guess++)
            usual = MIN(usual, magnitude(value - guesser->guesses[guess][i]));
        for (size_t back = at, stop = at - MIN(at, near ? NEIGHBOUR_REACH : LINK_REACH); back-- > stop;) {
            if (near ? magnitude(value - sheet.values[back]) >= usual / 2 : sheet.values[back] != value)
                continue;
            const ColumnFacts *column = &sheet.facts[sheet.columns[back]];
            bool counts = column->kind == guesser->members[0]->kind && column->family != own &&
                          family_size(&sheet, column->family) <= MOST_OUTNUMBERED * guesser->count;
            for (size_t vote = first_vote; vote < voted; vote++) counts &= votes[vote] != column->family;
            if (!counts) continue;
            int *score = &guesser->scores[votes[voted++] = column->family];
            *score +=
                near ? bit_length(usual) - bit_length(magnitude(value - sheet.values[back]))
                     : (1 + (at - back < NEIGHBOUR_REACH) + 2 * (sheet.labels[back] == sheet.labels[at])) *
                           (1 + bit_length(usual) / 4);
            if (*score > MAX(guesser->scores[best], (int)voters)) best = column->family;
            if (!near && voted - first_vote == LINK_VOTES) break;
        }
    }
    while (voted) guesser->scores[votes[--voted]] = 0;
    return best;
}

void guess_family(Guesser *guesser, size_t number) {
    const Sheet *sheet = guesser->sheet;
    Family *family = guesser->family = &sheet->families[number];
    guesser->places = sheet->places + sheet->starts[number], guesser->count = family_size(sheet, number);
    family->bits = memory_bits(guesser->count);
    size_t changes = guess_plainly(guesser);
    if (changes < FEWEST_TO_ASK + guesser->count / 256 || guesser->count > MOST_TO_ASK) return;
    ValueKind kind = guesser->members[0]->kind;
    bool has_labels = sheet->labels[sheet->count / 2] > 1 || sheet->labels[sheet->count - 1] > 1;
    if (has_labels) guess_by_memory(guesser, BY_LABEL);
    guess_by_memory(guesser, BY_STRING);
    if (kind != TIME_VALUE) guess_by_memory(guesser, BY_PREVIOUS), guess_by_memory(guesser, BY_FAMILY_LAST);
    if (kind == NO_VALUE || kind == FORM_VALUE) return;
    family->link = (uint32_t)find_source(guesser, changes, false);
    family->neighbour = (uint32_t)(kind == STRING_VALUE ? number : find_source(guesser, changes, true));
    if (family->link != number) guess_from_family(guesser, LINK_LAST, family->link);
    if (family->link != number && has_labels) guess_from_family(guesser, LINK_BY_LABEL, family->link);
    if (family->neighbour != number && family->neighbour != family->link)
        guess_from_family(guesser, NEIGHBOUR_LAST, family->neighbour);
}
