#include "choose.h"

#include "buckets.h"
#include "guesses.h"

enum { MOST_EXACT = 3, LEAST_SAMPLED = 24, MOST_SAMPLED = 128, ROUGHLY_SAMPLED = 32 };

/* A column gets a model of its own from so many values on, unless its family's takes less than this anyway.
 */
enum { FEWEST_FOR_OWN = 48, MODEL_TOLL = 96 * BIT };

typedef struct {
    Job *job;
    Guesser guesser;
    Fitter fitter;
    Buffer arena, codes;
    uint32_t *numbers;
    /* Some of the family's values, by their numbers within it. */
    uint32_t *order, *misses;
    uint64_t *offsets;
} Chooser;

typedef struct {
    Guess exact[MOST_EXACT], route;
    size_t exact_count;
    Length length;
} Choice;

/* Some of `count` values. */
typedef struct {
    uint32_t values[MOST_SAMPLED];
    size_t size, count;
} Sample;

/* What naming a guess takes. One that the family must ask for also takes time, at each of its values. */
static Length guess_toll(const Guesser *guesser, Guess guess) {
    bool is_made = (guesser->family->made | ALWAYS_MADE) >> guess & 1;
    return 12 * BIT + (is_made ? 0 : 16 * BIT + (Length)guesser->count * BIT / 32);
}

static Length fit_route(Chooser *chooser, const uint32_t *values, size_t count, Guess guess) {
    const uint64_t *own = chooser->guesser.values, *guesses = chooser->guesser.guesses[guess];
    for (size_t i = 0; i < count; i++) chooser->offsets[i] = own[values[i]] - guesses[values[i]];
    return fit_buckets(&chooser->fitter, chooser->offsets, count);
}

static Length route_length(Chooser *chooser, const Sample *sample, Guess guess) {
    Length length = fit_route(chooser, sample->values, sample->size, guess) * (Length)sample->count /
                    (Length)sample->size;
    return length + chooser->fitter.own_length + guess_toll(&chooser->guesser, guess);
}

static Length rough_length(const Guesser *guesser, const Sample *sample, Guess guess) {
    size_t bits = 0, size = MIN(sample->size, ROUGHLY_SAMPLED), stride = sample->size / size;
    for (const uint32_t *value = sample->values; value < sample->values + size * stride; value += stride)
        bits += (size_t)bit_length(magnitude(guesser->values[*value] - guesser->guesses[guess][*value]) | 1);
    return (Length)(bits * sample->count / size) * BIT + guess_toll(guesser, guess);
}

/* Tries the plain value, and the two guesses that come nearest. */
static Length choose_route(Chooser *chooser, const Sample *sample, Guess *route) {
    Length rough[2] = {INT64_MAX, INT64_MAX}, best = route_length(chooser, sample, *route = ZERO);
    Guess nearest[2] = {ZERO, ZERO};
    for (Guess guess = COLUMN_LAST; guess < GUESSES; guess++) {
        if (guess == LABEL || !(chooser->guesser.made >> guess & 1)) continue;
        Length length = rough_length(&chooser->guesser, sample, guess);
        if (length < rough[0])
            rough[1] = rough[0], nearest[1] = nearest[0], rough[0] = length, nearest[0] = guess;
        else if (length < rough[1] && length > rough[0]) rough[1] = length, nearest[1] = guess;
    }
    for (int i = 0; i < 2 && nearest[i] != ZERO; i++) {
        Length length = route_length(chooser, sample, nearest[i]);
        if (length < best) best = length, *route = nearest[i];
    }
    return best;
}

/* Returns the guess that would save most of the route's `length`, or GUESSES if none is worth a try. */
static Guess likeliest(const Guesser *guesser, const Sample *sample, Length length) {
    size_t hits[GUESSES] = {0};
    for (size_t i = 0; i < sample->size; i++)
        for (uint32_t right = guesser->hits[sample->values[i]] & guesser->made; right; right &= right - 1)
            hits[__builtin_ctz(right)]++;
    Guess best = GUESSES;
    Length most = 0;
    for (Guess guess = 0; guess < GUESSES; guess++) {
        Length gain = length * (Length)hits[guess] / (Length)sample->size - guess_toll(guesser, guess);
        if (gain > most && 16 * hits[guess] > sample->size) most = gain, best = guess;
    }
    return best;
}

/* Puts the values that the guess misses in `misses`, and returns their number. */
static size_t keep_misses(Chooser *chooser, const uint32_t *values, size_t count, Guess guess) {
    const uint16_t *hits = chooser->guesser.hits;
    size_t left = 0;
    for (size_t i = 0; i < count; i++) left += ~hits[chooser->misses[left] = values[i]] >> guess & 1;
    return left;
}

/* Adds guesses one by one, each for the values that those before it miss, and keeps as many as is shortest.
 */
static Choice choose(Chooser *chooser, const uint32_t *values, size_t count) {
    uint32_t always = chooser->guesser.family->made | ALWAYS_MADE;
    always &= chooser->guesser.made;
    for (size_t i = 0; i < count && always; i++) always &= chooser->guesser.hits[values[i]];
    if (always) return (Choice){{(Guess)__builtin_ctz(always)}, .exact_count = 1};
    Choice best = {.length = INT64_MAX}, tried = {0};
    for (; tried.length < best.length; values = chooser->misses) {
        if (!count) return tried;
        Sample sample;
        sample.count = count, sample.size = MIN(count, MIN(LEAST_SAMPLED + count / 32, MOST_SAMPLED));
        for (size_t i = 0; i < sample.size; i++) sample.values[i] = values[sampled(i, sample.size, count)];
        Length length = choose_route(chooser, &sample, &tried.route);
        if (tried.length + length < best.length) best = tried, best.length += length;
        Guess guess =
            tried.exact_count < MOST_EXACT ? likeliest(&chooser->guesser, &sample, length) : GUESSES;
        if (guess == GUESSES) break;
        size_t left = keep_misses(chooser, values, count, guess);
        tried.exact[tried.exact_count++] = guess;
        tried.length +=
            telling_apart((uint32_t)left, (uint32_t)(count - left)) + guess_toll(&chooser->guesser, guess);
        count = left;
    }
    return best;
}

static void ask_for(const Guesser *guesser, Guess guess) {
    guesser->family->made |= 1u << guess;
    if (guess == LINK_BY_LABEL) guesser->sheet->families[guesser->family->link].made |= 1 << BY_LABEL;
}

INLINE Code code_in(const Model *model, size_t bucket, uint64_t offset) {
    const Bucket *own = &model->buckets[bucket];
    return (Code){offset - own->least, model->count > 1 ? extent_of(own->start, own->span) : NO_EXTENT,
                  own->bits};
}

/* Makes the model. Its codes are one for each exact guess, and then one for each distinct offset. */
static Model *carry_out(Chooser *chooser, const uint32_t *values, size_t count, Choice choice) {
    Fitter *fitter = &chooser->fitter;
    const uint32_t *places = chooser->guesser.places;
    Bucket exact[MOST_EXACT];
    for (size_t i = 0; i < choice.exact_count; i++, values = chooser->misses) {
        for (size_t j = 0; i && j < count; j++) chooser->numbers[places[values[j]]] = (uint32_t)i;
        size_t left = keep_misses(chooser, values, count, choice.exact[i]);
        exact[i] = (Bucket){.root = root_of(count - left), .guess = (uint8_t)choice.exact[i]};
        ask_for(&chooser->guesser, choice.exact[i]);
        count = left;
    }
    fit_route(chooser, values, count, choice.route);
    fit_owners(fitter, chooser->offsets);
    fitter->buckets->guess = (uint8_t)choice.route;
    if (count) ask_for(&chooser->guesser, choice.route);
    for (size_t i = 0; i < count && choice.exact_count + fitter->distinct > 1; i++)
        chooser->numbers[places[values[i]]] = (uint32_t)choice.exact_count + fitter->numbers[i];

    Model *model = model_new(chooser->job, &chooser->arena, choice.exact_count, fitter->count);
    model->unit = fitter->unit;
    memcpy(model->buckets, exact, model->exact * sizeof(Bucket));
    memcpy(model->buckets + model->exact, fitter->buckets, fitter->count * sizeof(Bucket));
    model_share_slots(model);
    Code *code = EXTEND(chooser->job, &chooser->codes, Code, model->exact + fitter->distinct);
    for (size_t i = 0; i < model->exact; i++) *code++ = code_in(model, i, 0);
    for (size_t i = 0; i < fitter->distinct; i++)
        *code++ = code_in(model, model->exact + fitter->owners[i], chooser->offsets[i]);
    return model;
}

/* Makes the model of the columns that have none of their own, unless there is a `column`. */
static void make_model(Chooser *chooser, ColumnFacts *column, const uint32_t *values, size_t count,
                       Choice choice) {
    uint32_t first_code = (uint32_t)COUNT(chooser->codes, Code);
    Model *model = carry_out(chooser, values, count, choice);
    for (size_t i = 0; i < (column ? 1 : chooser->guesser.member_count); i++) {
        ColumnFacts *member = column ? column : chooser->guesser.members[i];
        if (!member->model) member->model = model, member->first_code = first_code, member->is_own = column;
    }
}

static void choose_for_family(Chooser *chooser) {
    const Guesser *guesser = &chooser->guesser;
    size_t count = guesser->count, large = 0, shared = count;
    uint32_t *order = chooser->order;
    for (size_t i = 0; i < guesser->member_count; i++)
        if (guesser->members[i]->count >= FEWEST_FOR_OWN) large++, shared -= guesser->members[i]->count;
    for (size_t i = 0; i < count; i++) order[i] = (uint32_t)i;
    Choice together = choose(chooser, order, count);
    if (!large || guesser->member_count == 1 || together.length < (Length)large * MODEL_TOLL)
        return make_model(chooser, NULL, order, count, together);
    /* The values are sorted by column, the small columns first. */
    uint64_t *ends = guesser->lasts;
    for (size_t i = 0, with = 0, apart = shared; i < guesser->member_count; i++) {
        size_t *start = guesser->members[i]->count >= FEWEST_FOR_OWN ? &apart : &with;
        ends[i] = *start, *start += guesser->members[i]->count;
    }
    for (size_t i = 0; i < count; i++) order[ends[guesser->owners[i]]++] = (uint32_t)i;
    for (size_t i = 0; i < guesser->member_count; i++) {
        size_t own = guesser->members[i]->count;
        const uint32_t *values = order + ends[i] - own;
        if (own >= FEWEST_FOR_OWN)
            make_model(chooser, guesser->members[i], values, own, choose(chooser, values, own));
    }
    if (shared) make_model(chooser, NULL, order, shared, choose(chooser, order, shared));
}

Codes choose_models(Job *job, const Sheet *sheet) {
    size_t most = 1;
    for (size_t family = 0; family < sheet->family_count; family++)
        most = MAX(most, family_size(sheet, family));
    Chooser chooser = {job,
                       guesser_new(job, sheet, most),
                       fitter_new(job, most),
                       .numbers = NEW(job, uint32_t, sheet->count),
                       NEW(job, uint32_t, most),
                       NEW(job, uint32_t, most),
                       NEW(job, uint64_t, most)};
    for (size_t family = 0; family < sheet->family_count; family++) {
        guess_family(&chooser.guesser, family);
        choose_for_family(&chooser);
    }
    return (Codes){(const Code *)chooser.codes.at, chooser.numbers};
}
