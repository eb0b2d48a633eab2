/* How the encoder picks a value's route, its unit and its column's link. None of this is format.
 *
 * It goes by rough costs, averaged over the column's last values. It keeps to the usual route
 * unless another is much better, since every change of route has to be coded too. */
#pragma once

#include "routes.h"

/* Costs are in 16ths of a bit. */
enum {
    ONE_BIT = 16,
    NO_WAY = 1 << 14,
    NEARLY_USUAL = 3 * ONE_BIT /
        2, /* the last route still counts as usual if its mean is this near the best */
    FOR_STAYING = 7 * ONE_BIT,
    AGAINST_UNUSUAL = 9 * ONE_BIT,
    WORST_LOSS = 12 * ONE_BIT, /* one value counts against a route by this at most */
    LINK_GAIN = 3 * ONE_BIT,   /* a family must save this much to get a vote */
};

/* Means reach back about so many values. */
enum { COST_SPAN = 24, ROUNDNESS_SPAN = 31 };

enum { ALWAYS_ROUND = 4096, NEAR_VALUES = 24, VOTES_TO_LINK = 5, VOTES_TO_RELINK = 12 };

typedef struct RouteCosts {
    int means[ROUTES];
    int roundness[UNIT_COUNT]; /* how often values were multiples, up to ALWAYS_ROUND */
    uint32_t count;
    Family *rival; /* which may make a better link */
    int votes;
} RouteCosts;

typedef struct {
    uint32_t check, index, count;
} RoutedValue;

typedef struct {
    Job *job;
    RoutedValue *routed; /* by family and value */
    uint32_t *seen;      /* by kind and value: when it was last coded */
    int shift;
} Planner;

static Planner planner_new(Job *job, int bits) {
    return (Planner){job, NEW_TABLE(job, RoutedValue, bits), NEW_TABLE(job, uint32_t, bits), 64 - bits};
}

INLINE uint32_t *last_seen(const Planner *planner, ValueKind kind, uint64_t value) {
    return &planner->seen[hash3(0, kind, value) >> planner->shift];
}

INLINE int size_cost(uint64_t size) {
    if (size >> 31) return (bit_length(size) + 2) * ONE_BIT;
    return logarithm((uint32_t)(2 * size + 1)) * ONE_BIT / LOG_TWO + (size ? ONE_BIT : 0);
}

/* Dividing doubles is several times as fast as dividing integers, and as repeatable. */
INLINE int distance_cost(uint64_t value, uint64_t base, uint32_t unit) {
    uint64_t distance = magnitude(value - base);
    return size_cost(unit ? (uint64_t)(int64_t)((double)(int64_t)(distance >> 1) * 2 / (double)UNITS[unit])
                          : distance);
}

static RouteCosts *costs_of(Planner *planner, const Slot *slot) {
    if (slot->column->costs) return slot->column->costs;
    const Column *relative = slot->family->latest;
    RouteCosts *costs = NEW(planner->job, RouteCosts, 1);
    if (relative && relative->costs) *costs = *relative->costs;
    costs->count = MIN(costs->count, 4);
    return slot->column->costs = costs;
}

/* The largest unit that the value is a multiple of, as the column's values are far more often than by chance.
 */
static uint32_t plan_unit(RouteCosts *costs, uint64_t value) {
    uint32_t best = 0;
    int rate = step_table[MIN(costs->count, ROUNDNESS_SPAN)], *roundness = costs->roundness;
    UNROLLED for (uint32_t unit = 1; unit < UNIT_COUNT; unit++) {
        bool round = value % UNITS[unit] == 0;
        if (value) roundness[unit] += (ALWAYS_ROUND * round - roundness[unit]) * rate >> 15;
        if (!round) continue;
        int chance = (int)((uint64_t)(best ? roundness[best] : ALWAYS_ROUND) * UNITS[best] / UNITS[unit]);
        if (roundness[unit] > MIN(2 * chance + ALWAYS_ROUND / 8, ALWAYS_ROUND * 9 / 10)) best = unit;
    }
    return best;
}

/* Returns how far back a family is that holds the value, or one that makes it much cheaper than `cost`. */
static size_t find_source(const Planner *planner, const RowMemory *memory, const Slot *slot, uint64_t value,
                          uint32_t unit, int cost) {
    size_t back = memory->coded - *last_seen(planner, slot->kind, value), best = 0;
    if (back && back < TRAIL_SIZE && cost > LINK_GAIN + ONE_BIT) {
        const Family *family = trail_back(memory, back)->family;
        uint64_t in_case = recollection_at(memory, recall_key(memory, family, BY_CASE))->value;
        if (family != slot->family && (family->last == value || in_case == value)) return back;
    }
    cost -= LINK_GAIN;
    for (back = 1; cost > 0 && !is_numbered(slot) && back <= MIN(memory->coded, NEAR_VALUES); back++) {
        const TrailEntry *entry = trail_back(memory, back);
        if (entry->kind != slot->kind || entry->family == slot->family) continue;
        int near = distance_cost(value, entry->family->last, unit);
        if (near < cost) cost = near, best = back;
    }
    return best;
}

/* A rival takes over the link once it has been the better source several times running. */
static size_t plan_link(const RowMemory *memory, const Slot *slot, size_t back) {
    RouteCosts *costs = slot->column->costs;
    Family *source = back ? trail_back(memory, back)->family : NULL;
    if (!source || source == slot->column->link || (source != costs->rival && costs->votes)) {
        costs->votes -= costs->votes > 0;
        return 0;
    }
    costs->rival = source;
    costs->votes += is_numbered(slot) ? 3 : 2;
    if (costs->votes < (slot->column->link ? VOTES_TO_RELINK : VOTES_TO_LINK)) return 0;
    costs->votes = 0;
    return back;
}

INLINE RoutedValue *routed_at(const Planner *planner, const Family *family, uint64_t value, uint32_t *check) {
    uint64_t key = hash(family->key, value);
    *check = (uint32_t)key;
    return &planner->routed[key >> planner->shift];
}

/* Fills in what each route would cost this value, and the plan's index if the family has had it. */
static void price_routes(const Planner *planner, const Slot *slot, uint64_t value, Plan *plan, int *prices) {
    const Family *family = slot->family;
    for (Guess guess = 0; guess < GUESSES; guess++)
        prices[guess] = distance_cost(value, slot->guesses[guess], plan->unit);
    /* The model learns which values are common, which it cannot from their distances. */
    prices[FROM_ZERO] = distance_cost(value, 0, plan->unit) - 2 * ONE_BIT;
    prices[FRESH] = slot->kind == HEX_VALUE ? (4 * slot->hex_digits - 2) * ONE_BIT : NO_WAY;
    prices[BY_INDEX] = prices[BY_AGE] = prices[BY_STRIDE] = NO_WAY;
    uint32_t check;
    const RoutedValue *old = routed_at(planner, family, value, &check);
    uint64_t count = COUNT(family->routed, uint64_t);
    if (!old->count || old->index >= count || ((const uint64_t *)family->routed.at)[old->index] != value)
        return;
    int bias = is_numbered(slot) * ONE_BIT;
    plan->index = old->index;
    prices[BY_INDEX] = size_cost((count + family->picks) / old->count / 2) - bias;
    prices[BY_AGE] = size_cost(count - 1 - old->index) - bias;
    prices[BY_STRIDE] = size_cost(magnitude(old->index - family->index)) - bias + ONE_BIT / 2;
}

static Route cheapest_route(const RouteCosts *costs, const int *prices, Route last) {
    int usual = NO_WAY, least = INT32_MAX;
    Route best = last;
    for (Route route = 0; route < ROUTES; route++)
        if (prices[route] < NO_WAY) usual = MIN(usual, costs->means[route]);
    for (Route route = 0; route < ROUTES; route++) {
        bool is_usual = costs->means[route] <= usual + (route == last) * NEARLY_USUAL;
        int cost = prices[route] + (is_usual ? (route == last) * -FOR_STAYING : AGAINST_UNUSUAL);
        if (cost < least) least = cost, best = route;
    }
    return best;
}

static Plan plan_route(Planner *planner, const RowMemory *memory, const Slot *slot, uint64_t value) {
    if (is_numbered(slot) && value > memory->latest[slot->kind]) return (Plan){.route = FRESH};
    RouteCosts *costs = costs_of(planner, slot);
    Plan plan = {.unit = is_numbered(slot) ? 0 : plan_unit(costs, value)};
    int prices[ROUTES];
    price_routes(planner, slot, value, &plan, prices);
    plan.route = cheapest_route(costs, prices, slot->column->route);
    int paid = prices[plan.route], rate = step_table[MIN(costs->count, COST_SPAN)];
    costs->count++;
    for (Route route = 0; route < ROUTES; route++) {
        int price = prices[route] == NO_WAY ? paid + 2 * ONE_BIT : MIN(prices[route], paid + WORST_LOSS);
        costs->means[route] += ((price - costs->means[route]) * rate + (1 << 14)) >> 15;
    }
    if (slot->kind != FORM_VALUE)
        plan.relink = plan_link(memory, slot, find_source(planner, memory, slot, value, plan.unit, paid));
    return plan;
}

/* After a value has taken a route, and before it joins those that the family has had spelled out. */
static void planner_note(Planner *planner, Family *family, uint64_t value, Route route) {
    uint32_t check;
    RoutedValue *old = routed_at(planner, family, value, &check);
    if (route >= BY_INDEX) old->count++, family->picks++;
    else
        *old = (RoutedValue){check, (uint32_t)COUNT(family->routed, uint64_t),
                             1 + (old->check == check) * old->count};
}
