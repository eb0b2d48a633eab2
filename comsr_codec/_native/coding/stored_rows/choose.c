#include "choose.h"

#include "buckets.h"
#include <stdlib.h>
#define T(name, d) ({ static long v = -1; if (v < 0) v = getenv(name) ? atol(getenv(name)) : d; v; })

/* A family is tried with the guesses that it must ask for only within these sizes. */
enum { FEWEST_TO_ASK = 32, MOST_TO_ASK = 1 << 18 };

enum { MOST_EXACT = 4, MOST_SAMPLED = 256 };

/* The family in hand. Its values are numbered from 0, and the arrays up to `hits` are by that number. */
typedef struct {
    Job *job;
    Sheet *sheet;
    Codes codes;
    uint32_t *places, *starts; /* the places of all the families' values, and where each family's start */
    Family *family;
    size_t count;
    const uint32_t *at;
    uint64_t *guesses[GUESSES], *values;
    uint32_t *members;
    uint16_t *hits;  /* a bit for each guess that is right */
    uint32_t made;   /* a bit for each guess that has been worked out */
    uint32_t *order; /* the values, model by model */
    uint32_t *misses;
    uint64_t *offsets;
    Memory *memories;
    int *scores; /* by family */
    Fitter fitter;
} Chooser;

INLINE size_t family_size(const Chooser *chooser, size_t family) {
    return chooser->starts[family + 1] - chooser->starts[family];
}

INLINE int memory_bits(size_t count) { return MIN(bit_length(count), MOST_MEMORY_BITS); }

/* Spread evenly, but not in step with any period. */
INLINE size_t sampled(size_t i, size_t samples, size_t count) {
    if (samples == count) return i;
    return (size_t)((i << 8 | i * GOLDEN >> 56) * count / samples >> 8);
}

/* Guesses */

/* Returns how many values it gets right that no guess before it did. */
static void note_hits(Chooser *chooser, Guess guess) {
    const uint64_t *values = chooser->values, *guesses = chooser->guesses[guess];
    uint16_t *hits = chooser->hits;
    for (size_t i = 0, count = chooser->count; i < count; i++) hits[i] |= (uint16_t)((values[i] == guesses[i]) << guess);
    chooser->made |= 1u << guess;
}

/* Also gathers the values. Returns the numbers of the family's columns. */
static size_t guess_plainly(Chooser *chooser, ColumnFacts **columns, uint64_t *lasts) {
    const Sheet sheet = *chooser->sheet;
    uint64_t last = 0, next = chooser->family->next, inherited = 0, *values = chooser->values;
    uint64_t *column_lasts = chooser->guesses[COLUMN_LAST], *labels = chooser->guesses[LABEL], *nexts = chooser->guesses[NEXT];
    uint32_t born = UINT32_MAX, members = 0;
    for (size_t i = 0, count = chooser->count; i < count; i++) {
        size_t at = chooser->at[i];
        ColumnFacts *column = &sheet.facts[sheet.columns[at]];
        if (!column->member) {
            if (column->born != born) born = column->born, inherited = last;
            columns[members] = column, lasts[members] = inherited, column->member = ++members;
        }
        uint64_t value = values[i] = sheet.values[at], *own = &lasts[chooser->members[i] = column->member - 1];
        column_lasts[i] = *own, labels[i] = sheet.labels[at], nexts[i] = next;
        chooser->hits[i] = (uint16_t)(!value << ZERO | (value == *own) << COLUMN_LAST | (value == last) << FAMILY_LAST |
                                      (value == sheet.labels[at]) << LABEL | (value == next) << NEXT);
        next += value == next;
        *own = last = value;
    }
    chooser->made = ALWAYS_MADE;
    return members;
}

INLINE void guess_by_memory(Chooser *chooser, Guess guess) {
    const Sheet sheet = *chooser->sheet;
    int bits = chooser->family->bits;
    Memory *memories = memset(chooser->memories, 0, sizeof(Memory) << bits);
    uint64_t *guesses = chooser->guesses[guess], last = 0;
    const uint64_t *values = chooser->values;
    const uint32_t *places = chooser->at;
    uint16_t *hits = chooser->hits;
    for (size_t i = 0, count = chooser->count; i < count; i++) {
        const uint64_t *value = &sheet.values[places[i]];
        uint64_t key = guess == BY_LABEL ? sheet.labels[places[i]] : guess == BY_PREVIOUS ? value[-1]
                       : guess == BY_BEFORE_PREVIOUS ? value[-2] : guess == BY_STRING ? sheet.strings[places[i]] : last;
        Memory *memory = &memories[memory_place(guess, key, bits)];
        uint64_t guessed = guesses[i] = recall(memory, key, last);
        *memory = (Memory){key, last = values[i]};
        hits[i] |= (uint16_t)((last == guessed) << guess);
    }
    chooser->made |= 1u << guess;
}

static void guess_from_family(Chooser *chooser, Guess guess, size_t other) {
    const Sheet sheet = *chooser->sheet;
    const uint32_t *at = chooser->places + chooser->starts[other], *end = at + family_size(chooser, other);
    int bits = guess == LINK_BY_LABEL ? memory_bits(family_size(chooser, other)) : 0;
    Memory *memories = memset(chooser->memories, 0, sizeof(Memory) << bits);
    uint64_t *guesses = chooser->guesses[guess];
    for (size_t i = 0, count = chooser->count; i < count; i++) {
        uint32_t place = chooser->at[i], label = sheet.labels[place];
        for (; at < end && *at < place; at++)
            memories[memory_place(BY_LABEL, sheet.labels[*at], bits)] = (Memory){sheet.labels[*at], sheet.values[*at]};
        guesses[i] = guess == LINK_BY_LABEL ? recall(&memories[memory_place(BY_LABEL, label, bits)], label, chooser->guesses[FAMILY_LAST][i]) : memories->value;
    }
    note_hits(chooser, guess);
}

enum { LINK_SAMPLES = 32, LINK_REACH = 512, NEIGHBOUR_REACH = 32, MOST_OUTNUMBERED = 64 };

/* Returns the family that lately held the values that change, or values near them. Its own if there is none. */
static size_t find_source(Chooser *chooser, size_t changes, bool near) {
    const Sheet *sheet = chooser->sheet;
    size_t own = (size_t)(chooser->family - sheet->families), best = own, samples = MIN(changes / 4, LINK_SAMPLES), voted = 0;
    uint32_t votes[LINK_SAMPLES * NEIGHBOUR_REACH];
    for (size_t sample = 0; sample < samples; sample++) {
        size_t i = chooser->misses[sampled(sample, samples, changes)], at = chooser->at[i];
        uint64_t value = chooser->values[i];
        ValueKind kind = sheet->facts[sheet->columns[at]].kind;
        int usual = MIN(bit_length(magnitude(value - chooser->guesses[COLUMN_LAST][i])), bit_length(magnitude(value - chooser->guesses[FAMILY_LAST][i])));
        usual = MIN(usual, bit_length(magnitude(value)));
        for (size_t back = at, stop = at - MIN(at, near ? NEIGHBOUR_REACH : LINK_REACH), found = 0; back-- > stop && found < NEIGHBOUR_REACH;) {
            if (!near && sheet->values[back] != value) continue;
            const ColumnFacts *column = &sheet->facts[sheet->columns[back]];
            int gain = near ? usual - bit_length(magnitude(value - sheet->values[back])) : (at - back < 32) + 2 * (sheet->labels[back] == sheet->labels[at]) + 1;
            if (gain <= 0 || column->kind != kind || column->family == own || family_size(chooser, column->family) > MOST_OUTNUMBERED * chooser->count) continue;
            bool is_repeat = false;
            for (size_t j = voted - found; j < voted; j++) is_repeat |= votes[j] == column->family;
            if (is_repeat) continue;
            found++;
            if ((chooser->scores[votes[voted++] = column->family] += gain) > MAX(chooser->scores[best], (int)samples / 2)) best = column->family;
            if (!near && found == 3) break;
        }
    }
    while (voted) chooser->scores[votes[--voted]] = 0;
    return best;
}

static void guess_further(Chooser *chooser, ValueKind kind) {
    size_t changes = 0, own = (size_t)(chooser->family - chooser->sheet->families);
    for (size_t i = 0; i < chooser->count; i++) chooser->misses[changes] = (uint32_t)i, changes += !(chooser->hits[i] & (1 << COLUMN_LAST | 1 << LABEL | 1 << NEXT));
    if (changes < FEWEST_TO_ASK + chooser->count / 256 || chooser->count > MOST_TO_ASK) return;
    if (chooser->sheet->labels[chooser->sheet->count - 1]) guess_by_memory(chooser, BY_LABEL);
    if (!(T("OFF",0)&1)) guess_by_memory(chooser, BY_PREVIOUS);
    if (!(T("OFF",0)&2)) guess_by_memory(chooser, BY_BEFORE_PREVIOUS);
    if (!(T("OFF",0)&4)) guess_by_memory(chooser, BY_STRING);
    if (kind != TIME_VALUE && !(T("OFF",0)&8)) guess_by_memory(chooser, BY_FAMILY_LAST);
    if (kind == NO_VALUE || kind == FORM_VALUE) return;
    size_t link = find_source(chooser, changes, false), neighbour = kind == STRING_VALUE ? own : find_source(chooser, changes, true);
    chooser->family->link = (uint32_t)link, chooser->family->neighbour = (uint32_t)neighbour;
    if (link != own&& !(T("OFF",0)&16)) guess_from_family(chooser, LINK_LAST, link);
    if (link != own && chooser->made >> BY_LABEL & 1&& !(T("OFF",0)&32)) guess_from_family(chooser, LINK_BY_LABEL, link);
    if (neighbour != own && neighbour != link&& !(T("OFF",0)&64)) guess_from_family(chooser, NEIGHBOUR_LAST, neighbour);
}

/* One model */

typedef struct {
    Guess exact[MOST_EXACT], route;
    int exact_count;
    Length length;
} Choice;

/* What naming a guess takes. One that the family must ask for also takes time, at each of its values. */
static Length guess_toll(const Chooser *chooser, Guess guess) {
    bool is_made = (chooser->family->made | ALWAYS_MADE) >> guess & 1;
    return 12 * BIT + (is_made ? 0 : 16 * BIT + (Length)chooser->count * BIT / T("TOLL", 128));
}

INLINE size_t sample_size(size_t count) { return MIN(count, MIN(T("S0",24) + count / T("S1",16), (size_t)T("S2",MOST_SAMPLED))); }

static Length route_length(Chooser *chooser, const uint32_t *sample, size_t samples, size_t count, Guess guess) {
    for (size_t i = 0; i < samples; i++) chooser->offsets[i] = chooser->values[sample[i]] - chooser->guesses[guess][sample[i]];
    Length length = fit_buckets(&chooser->fitter, chooser->offsets, samples), own = chooser->fitter.own_length;
    return (length + own * T("OWN", 8) / 16) * (Length)count / (Length)samples + own * (16 - T("OWN", 8)) / 16 + guess_toll(chooser, guess);
}

/* Tries the plain value, and the guesses that come nearest. */
static Length choose_route(Chooser *chooser, const uint32_t *sample, size_t samples, size_t count, Guess *route) {
    Length rough[GUESSES], best = route_length(chooser, sample, samples, count, *route = ZERO);
    uint32_t open = chooser->made & ~(1u << ZERO | 1u << LABEL);
    for (Guess guess = 0; guess < GUESSES; guess++) {
        if (!(open >> guess & 1)) continue;
        size_t bits = 0;
        for (size_t i = 0; i < samples; i++) bits += (size_t)bit_length(magnitude(chooser->values[sample[i]] - chooser->guesses[guess][sample[i]]) | 1);
        rough[guess] = (Length)(bits * count / samples) * BIT + guess_toll(chooser, guess);
    }
    for (int tries = 0; tries < T("TRIES", 2); tries++) {
        Guess nearest = (Guess)__builtin_ctz(open);
        for (Guess guess = nearest; guess < GUESSES; guess++)
            if (open >> guess & 1 && rough[guess] < rough[nearest]) nearest = guess;
        open &= ~(1u << nearest);
        Length length = route_length(chooser, sample, samples, count, nearest);
        if (length < best) best = length, *route = nearest;
    }
    return best;
}

/* Returns the guess that is right most often, if that may pay at so many bits a value, or else GUESSES. */
static Guess likeliest(const Chooser *chooser, const uint32_t *sample, size_t samples, Length length) {
    uint32_t hits[GUESSES] = {0};
    for (size_t i = 0; i < samples; i++)
        for (uint32_t right = chooser->hits[sample[i]]; right; right &= right - 1) hits[__builtin_ctz(right)]++;
    Guess best = GUESSES;
    Length most = 0;
    for (Guess guess = 0; guess < GUESSES; guess++) {
        Length gain = length * hits[guess] / (Length)samples - guess_toll(chooser, guess);
        if (gain > most && hits[guess] * (size_t)T("RARE",16) > samples) most = gain, best = guess;
    }
    return best;
}

/* Adds guesses one by one, each for the values that those before it miss, and keeps as many as is shortest. */
static Choice choose(Chooser *chooser, const uint32_t *values, size_t count) {
    Choice best = {.length = INT64_MAX}, tried = {0};
    for (;; values = chooser->misses) {
        uint32_t sample[4*MOST_SAMPLED];
        size_t samples = sample_size(count), left = 0;
        for (size_t i = 0; i < samples; i++) sample[i] = values[sampled(i, samples, count)];
        Length length = count ? choose_route(chooser, sample, samples, count, &tried.route) : 0;
        if (tried.length + length < best.length) best = tried, best.length += length;
        Guess guess = count && tried.exact_count < T("EX",MOST_EXACT) ? likeliest(chooser, sample, samples, length) : GUESSES;
        if (guess == GUESSES) return best;
        for (size_t i = 0; i < count; i++) {
            uint32_t value = chooser->misses[left] = values[i];
            left += ~chooser->hits[value] >> guess & 1;
        }
        tried.exact[tried.exact_count++] = guess;
        tried.length += telling_apart((uint32_t)left, (uint32_t)(count - left)) + guess_toll(chooser, guess);
        if (tried.length >= best.length) return best;
        count = left;
    }
}

static void ask_for(Chooser *chooser, Guess guess) {
    chooser->family->made |= 1u << guess;
    if (guess == LINK_BY_LABEL) chooser->sheet->families[chooser->family->link].made |= 1 << BY_LABEL;
}

INLINE Extent extent_in(const Model *model, size_t bucket) {
    return model->count > 1 ? extent_of(model->buckets[bucket].start, model->buckets[bucket].span) : NO_EXTENT;
}

/* Makes the model, and codes the values by it. */
static Model *carry_out(Chooser *chooser, const uint32_t *values, size_t count, Choice choice) {
    Fitter *fitter = &chooser->fitter;
    Model *model = NEW(chooser->job, Model, 1);
    Bucket exact[MOST_EXACT];
    uint32_t *misses = chooser->misses;
    size_t left = count;
    memcpy(misses, values, count * sizeof *misses);
    for (int i = 0; i < choice.exact_count; i++) {
        size_t before = left;
        left = 0;
        for (size_t j = 0; j < before; j++) {
            uint32_t value = misses[left] = misses[j];
            left += ~chooser->hits[value] >> choice.exact[i] & 1;
        }
        exact[model->exact++] = (Bucket){.root = MAX(root_of(before - left), 1), .guess = (uint8_t)choice.exact[i]};
        ask_for(chooser, choice.exact[i]);
    }
    fitter->count = 0, fitter->unit = 1;
    if (left) {
        for (size_t i = 0; i < left; i++) chooser->offsets[i] = chooser->values[misses[i]] - chooser->guesses[choice.route][misses[i]];
        fit_buckets(fitter, chooser->offsets, left);
        fit_owners(fitter, chooser->offsets);
        fitter->buckets->guess = (uint8_t)choice.route;
        ask_for(chooser, choice.route);
    }
    model->unit = fitter->unit, model->count = model->exact + (uint32_t)fitter->count;
    model->buckets = memcpy(NEW(chooser->job, Bucket, model->count), exact, model->exact * sizeof(Bucket));
    memcpy(model->buckets + model->exact, fitter->buckets, fitter->count * sizeof(Bucket));
    model_share_slots(model);
    /* By which of the exact guesses are right: the extent of the first. */
    Extent extents[1 << MOST_EXACT] = {0};
    for (unsigned right = 1; right < 1u << model->exact; right++) extents[right] = extent_in(model, (size_t)__builtin_ctz(right));
    for (size_t i = 0; i < count && left < count; i++) {
        unsigned hits = chooser->hits[values[i]], right = 0;
        for (int j = 0; j < choice.exact_count; j++) right |= (hits >> choice.exact[j] & 1) << j;
        chooser->codes.extents[chooser->at[values[i]]] = extents[right];
    }
    for (size_t i = 0; i < left; i++) {
        size_t tally = fitter->numbers[i], owner = model->exact + fitter->owners[tally], at = chooser->at[misses[i]];
        chooser->codes.extents[at] = extent_in(model, owner);
        chooser->codes.raws[at] = (chooser->offsets[tally] - model->buckets[owner].least) | (uint64_t)1 << model->buckets[owner].bits;
    }
    return model;
}

/* A family */

static Model *make_model(Chooser *chooser, const uint32_t *values, size_t count) {
    uint32_t always = chooser->made & (chooser->family->made | ALWAYS_MADE);
    for (size_t i = 0; i < count && always; i++) always &= chooser->hits[values[i]];
    return carry_out(chooser, values, count, always ? (Choice){{(Guess)__builtin_ctz(always)}, .exact_count = 1} : choose(chooser, values, count));
}

static void choose_for_family(Chooser *chooser, ColumnFacts **columns, uint64_t *scratch) {
    size_t members = guess_plainly(chooser, columns, scratch), count = chooser->count, owners = 0, shared = 0;
    guess_further(chooser, columns[0]->kind);
    for (size_t i = 0; i < members; i++) owners += columns[i]->is_own = columns[i]->count >= T("OWNS", 32) && members > 1;
    for (size_t i = 0; i < count; i++) chooser->order[i] = (uint32_t)i;
    Choice together = members == 1 || owners > 1 ? choose(chooser, chooser->order, count) : (Choice){.length = INT64_MAX};
    if (members == 1 || together.length < (Length)owners * T("TOG", 64) * BIT) {
        Model *model = carry_out(chooser, chooser->order, count, together);
        for (size_t i = 0; i < members; i++) columns[i]->model = model, columns[i]->is_own = false;
        return;
    }
    /* The values of the shared model come first. `scratch` is where each column's go. */
    for (size_t i = 0; i < members; i++) shared += columns[i]->is_own ? 0 : columns[i]->count;
    for (size_t i = 0, with = 0, apart = shared; i < members; i++) {
        size_t *start = columns[i]->is_own ? &apart : &with;
        scratch[i] = *start, *start += columns[i]->count;
    }
    for (size_t i = 0; i < count; i++) chooser->order[scratch[chooser->members[i]]++] = (uint32_t)i;
    for (size_t i = 0; i < members; i++)
        if (columns[i]->is_own) columns[i]->model = make_model(chooser, chooser->order + scratch[i] - columns[i]->count, columns[i]->count);
    Model *model = shared ? make_model(chooser, chooser->order, shared) : NULL;
    for (size_t i = 0; i < members; i++)
        if (!columns[i]->is_own) columns[i]->model = model;
}

/* Sorts the values' places by family, and returns the size of the largest. */
static size_t sort_by_family(Chooser *chooser) {
    const Sheet *sheet = chooser->sheet;
    uint32_t *starts = chooser->starts = NEW(chooser->job, uint32_t, sheet->family_count + 2), most = 0;
    uint32_t *places = chooser->places = NEW(chooser->job, uint32_t, sheet->count);
    for (size_t i = 0; i < sheet->column_count; i++) starts[sheet->facts[i].family + 2] += sheet->facts[i].count;
    for (size_t i = 0; i < sheet->family_count; i++) {
        sheet->families[i].bits = memory_bits(starts[i + 2]);
        most = MAX(most, starts[i + 2]);
        starts[i + 2] += starts[i + 1];
    }
    for (size_t i = 0; i < sheet->count; i++) places[starts[sheet->facts[sheet->columns[i]].family + 1]++] = (uint32_t)i;
    return most;
}

Codes choose_models(Job *job, Sheet *sheet) {
    Chooser chooser = {job, sheet, {NEW(job, Extent, sheet->count), NEW(job, uint64_t, sheet->count)},
                       .scores = NEW(job, int, sheet->family_count)};
    size_t most = sort_by_family(&chooser);
    chooser.guesses[FAMILY_LAST] = NEW(job, uint64_t, most + 1);
    chooser.values = chooser.guesses[FAMILY_LAST] + 1;
    for (Guess guess = 0; guess < GUESSES; guess++)
        if (guess != FAMILY_LAST) chooser.guesses[guess] = NEW(job, uint64_t, guess < BY_LABEL ? most : MIN(most, MOST_TO_ASK));
    chooser.members = NEW(job, uint32_t, most), chooser.order = NEW(job, uint32_t, most), chooser.misses = NEW(job, uint32_t, most);
    chooser.hits = NEW(job, uint16_t, most), chooser.offsets = NEW(job, uint64_t, most);
    chooser.memories = NEW(job, Memory, (size_t)1 << memory_bits(most));
    chooser.fitter = fitter_new(job, most);
    ColumnFacts **columns = NEW(job, ColumnFacts *, sheet->column_count);
    uint64_t *scratch = NEW(job, uint64_t, sheet->column_count);
    for (size_t family = 0; family < sheet->family_count; family++) {
        chooser.family = &sheet->families[family];
        chooser.at = chooser.places + chooser.starts[family], chooser.count = family_size(&chooser, family);
        choose_for_family(&chooser, columns, scratch);
    }
    return chooser.codes;
}
