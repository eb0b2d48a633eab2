/* Coding one value: the likeliest guesses in turn, and failing those, a route. */
#pragma once

#include "planner.h"

/* The settings that differ between the mixed model and the plain one. */
typedef struct {
    int streak;      /* from this length on, a column's favourite is tried alone */
    int memory_bits; /* of the table of recollections, at most */
    int modelled;    /* bits of a distance */
} RowProfile;

static const RowProfile ROW_PROFILES[2] = {{8, 16, 4}, {32, 19, MOST_MODELLED}};

typedef struct {
    Coder *coder;
    RowProfile profile;
    Chooser guesses, routes, distances;
    RowMemory memory;
    Planner planner; /* the encoder's */
} ValueModel;

/* Guesses */

/* A guess is tried only if it is trusted more than this. A wrong one tells less about a number. */
enum { MOST_TRIES = 4, LEAST_TRUST_NUMBERED = 1000, LEAST_TRUST_OTHER = 6000, TRUST_CLASSES = 8 };

/* Returns the most trusted of the guesses in `open`, or GUESSES if none is worth a decision. */
INLINE Guess best_guess(const Slot *slot, uint32_t open, int *trust) {
    Guess best = GUESSES;
    *trust = is_numbered(slot) ? LEAST_TRUST_NUMBERED : LEAST_TRUST_OTHER;
    for (; open; open &= open - 1) {
        Guess guess = (Guess)__builtin_ctz(open);
        int own = slot->column->trust[guess][slot->runs[guess]];
        if (own > *trust) *trust = own, best = guess;
    }
    return best;
}

/* Which recalled guesses were made, which of them agree, and which were right the last time. */
INLINE uint64_t recall_pattern(const Slot *slot, uint32_t agreeing) {
    uint64_t pattern = 0;
    for (Guess guess = 0; guess < RECALLED; guess++)
        pattern =
            8 * pattern + (slot->made >> guess & 1) + (agreeing >> guess & 1) + 2 * (slot->runs[guess] > 0);
    return pattern;
}

/* Returns the number of the try that was right, from 1, or 0. */
static int code_guesses(ValueModel *model, const Slot *slot, uint32_t open, uint64_t *value) {
    Column *column = slot->column;
    const RowMemory *memory = &model->memory;
    uint64_t family = slot->family->key, tried = 0;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        int trust;
        Guess best = best_guess(slot, open, &trust);
        if (best == GUESSES) break;
        uint64_t guess = slot->guesses[best], own = hash(column->key, (uint64_t)tries);
        uint32_t agreeing = open & guesses_of(slot, guess);
        open &= ~agreeing;
        tried = hash(tried, agreeing);
        CHOOSE_UNDER(&model->guesses, hash(column->key, tried),
                     hash3(family, recall_pattern(slot, agreeing), (uint64_t)tries),
                     hash3(own, best, column->outcomes & 0xFFF), hash(own, guess),
                     hash3(own, best, memory->outcomes & 0xFF), hash3(family, guess, memory->previous),
                     hash3(family, is_numbered(slot) ? guess : guess - column->last,
                           hash(memory->item, memory->steps[0])));
        int set = (tries * VALUE_KINDS + (int)slot->kind) * TRUST_CLASSES + trust / (CERTAIN / TRUST_CLASSES);
        if (!choose_bit(&model->guesses, guess == *value, stretch(trust), set)) continue;
        if (!(agreeing >> column->favourite & 1)) column->favourite = (uint8_t)best, column->streak = 0;
        *value = guess;
        return tries + 1;
    }
    return 0;
}

/* Routes */

enum { SAME_ROUTE_SET = 0, ROUTE_SET = 32, UNIT_SET = 64, SAME_UNIT_SET = 96, SIGN_SET = FREE_SET };

static Route code_route(ValueModel *model, const Slot *slot, Route route) {
    const Column *column = slot->column;
    const RowMemory *memory = &model->memory;
    uint64_t own = hash(column->key, column->route), family = hash(slot->family->key, column->route);
    CHOOSE_UNDER(&model->routes, own, family, hash(hash(0, slot->kind), column->route),
                 hash(own, column->outcomes & 0xFF), hash(own, memory->outcomes & 0xFF),
                 hash(family, slot->made), hash(family, memory->previous));
    if (choose_bit(&model->routes, route == column->route, 0, SAME_ROUTE_SET + column->route))
        return column->route;
    return choose_bits(&model->routes, route, ROUTE_BITS, ROUTE_SET);
}

static uint64_t code_unit(ValueModel *model, const Slot *slot, uint32_t unit) {
    Column *column = slot->column;
    const RowMemory *memory = &model->memory;
    uint64_t last = ROUTES + column->unit, own = hash(column->key, last);
    CHOOSE_UNDER(&model->routes, own, hash(slot->family->key, last), hash(hash(0, slot->kind), last),
                 hash(own, memory->previous), hash(own, memory->outcomes & 0xFF));
    if (!choose_bit(&model->routes, unit == column->unit, 0, SAME_UNIT_SET))
        column->unit = (uint8_t)choose_bits(&model->routes, unit, UNIT_BITS, UNIT_SET);
    return UNITS[column->unit];
}

/* Begins the choice of how far the column's route goes from `base`, which is counted in `unit`. */
static void begin_distance(ValueModel *model, const Slot *slot, uint64_t base, uint64_t unit) {
    const Column *column = slot->column;
    const RowMemory *memory = &model->memory;
    Chooser *chooser = &model->distances;
    uint64_t way = hash(hash(0, column->route), unit), own = hash(column->key, way),
             family = hash(slot->family->key, way);
    uint64_t lengths =
        (uint64_t)(bit_length(magnitude(memory->steps[0])) << 8 | bit_length(magnitude(column->distance)));
    if (column->route == BY_INDEX)
        CHOOSE_UNDER(chooser, family, own, hash(family, memory->previous), hash(family, slot->family->last),
                     hash(family, memory->row_case), hash(family, memory->string),
                     hash(family, slot->guesses[BY_CASE]));
    else if (slot->kind == TIME_VALUE)
        CHOOSE_UNDER(chooser, own, family, hash(family, base * unit / UNITS[HOUR_UNIT] % 24),
                     hash(own, column->distance), hash(own, lengths),
                     hash3(family, memory->outcomes & 0xFF, memory->item_pair), hash(family, base % 60));
    else
        CHOOSE_UNDER(
            chooser, own, family, hash(own, memory->previous), hash(own, column->distance),
            hash(own, lengths), hash3(own, memory->steps[0], memory->steps[1]),
            hash(family, column->route == FROM_ZERO ? memory->string : slot->family->last - base * unit));
}

static uint64_t code_distance(ValueModel *model, const Slot *slot, uint64_t distance, uint64_t base,
                              uint64_t unit) {
    Route route = slot->column->route;
    begin_distance(model, slot, base, unit);
    bool negative =
        route != BY_INDEX && route != BY_AGE && choose_bit(&model->distances, distance >> 63, 0, SIGN_SET);
    uint64_t size = choose_size(&model->distances, negative ? ~distance : distance,
                                route == BY_INDEX ? MOST_MODELLED : model->profile.modelled);
    return slot->column->distance = negative ? ~size : size;
}

static uint64_t code_picked(ValueModel *model, const Slot *slot, uint64_t index) {
    Family *family = slot->family;
    uint64_t count = COUNT(family->routed, uint64_t);
    if (slot->column->route == BY_INDEX) index = code_distance(model, slot, index, 0, 1);
    else if (slot->column->route == BY_AGE)
        index = count - 1 - code_distance(model, slot, count - 1 - index, 0, 1);
    else index = family->index + code_distance(model, slot, index - family->index, 0, 1);
    require(model->coder->job, index < count, "a value is picked that its family never had");
    return ((const uint64_t *)family->routed.at)[family->index = index];
}

static Family *code_link(ValueModel *model, size_t back) {
    CHOOSE_UNDER(&model->distances, 0, 0);
    back = choose_size(&model->distances, back, 2);
    require(model->coder->job, back && back <= MIN(model->memory.coded, TRAIL_SIZE), "a link leads nowhere");
    return trail_back(&model->memory, back)->family;
}

static uint64_t code_by_route(ValueModel *model, const Slot *slot, uint64_t value) {
    Coder *coder = model->coder;
    Plan plan = decoding(coder) ? (Plan){0} : plan_route(&model->planner, &model->memory, slot, value);
    Route route = code_route(model, slot, plan.relink ? RELINK : plan.route);
    if (route == RELINK) {
        slot->column->link = code_link(model, plan.relink);
        route = code_route(model, slot, plan.route);
    }
    require(coder->job, route < ROUTES, "a value takes an unknown route");
    slot->column->route = (uint8_t)route;
    if (route >= BY_INDEX) {
        value = code_picked(model, slot, plan.index);
    } else if (route == FRESH) {
        value = is_numbered(slot) ? model->memory.latest[slot->kind] + 1
                                  : code_even_bits(coder, value, 4 * slot->hex_digits);
    } else {
        uint64_t unit = is_numbered(slot) ? 1 : code_unit(model, slot, plan.unit);
        uint64_t base = route == FROM_ZERO ? 0 : slot->guesses[route];
        if (unit > 1) value /= unit, base /= unit;
        value = (base + code_distance(model, slot, value - base, base, unit)) * unit;
    }
    if (!decoding(coder)) planner_note(&model->planner, slot->family, value, route);
    if (route < BY_INDEX) PUSH(coder->job, &slot->family->routed, uint64_t, value);
    return value;
}

/* A value */

enum { FIRST_TRY, LATER_TRY, ROUTED, ROUTED_FRESH };
enum { STEADY_LOGIT = 5 * LOGIT_ONE, STEADY_COUNT_LIMIT = 255 };

static uint64_t code_unsteady(ValueModel *model, Slot *slot, uint64_t value, bool favourite_failed) {
    RowMemory *memory = &model->memory;
    Column *column = slot->column;
    if (!column->uses) column_start(column, slot->family->latest);
    UNROLLED for (Guess guess = 0; guess < GUESSES; guess++)
        slot_guess(memory, slot, guess);
    uint32_t excluded = favourite_failed ? guesses_of(slot, slot->guesses[column->favourite]) : 0;
    int tries = code_guesses(model, slot, slot->made & ~excluded, &value);
    if (!tries) value = code_by_route(model, slot, value);
    column->streak =
        tries == 1 && !favourite_failed ? (uint8_t)MIN(column->streak + 1, model->profile.streak) : 0;
    uint32_t outcome = tries                    ? (tries == 1 ? FIRST_TRY : LATER_TRY)
                       : column->route == FRESH ? ROUTED_FRESH
                                                : ROUTED;
    column->outcomes = 4 * column->outcomes + outcome;
    memory->outcomes = 4 * memory->outcomes + (outcome == FIRST_TRY ? value != slot->family->last : outcome);
    memory_learn(memory, slot, value);
    return value;
}

/* Most values are what they always are, and take the short way here. */
INLINE uint64_t code_value(ValueModel *model, Slot *slot, uint64_t value) {
    RowMemory *memory = &model->memory;
    Column *column = slot->column;
    slot->made = 0;
    if (column->streak == model->profile.streak) slot_guess(memory, slot, column->favourite);
    bool tried = slot->made;
    if (tried &&
        code_modelled_bit(model->coder, &column->steadiness, value == slot->guesses[column->favourite],
                          STEADY_LOGIT, STEADY_COUNT_LIMIT)) {
        value = slot->guesses[column->favourite];
        remember(memory, recall_key(memory, slot->family, BY_CASE), value, LONGEST_RUN);
    } else {
        value = code_unsteady(model, slot, value, tried);
    }
    if (!decoding(model->coder)) *last_seen(&model->planner, slot->kind, value) = (uint32_t)memory->coded;
    memory_keep(memory, slot, value);
    return value;
}
