/* Decides which consequents each rule lists, and which it leaves to its escape.
 *
 * A consequent is listed where the bits that this saves exceed the bits of its entry. Each choice changes
 * the frequencies behind the escapes, and so the other choices; two sweeps settle them well enough. */
#include "refine.h"

enum {
    MOST_NAMES = LONGEST_LIST / 4,
    WIDEST_RANGE = 1024,
    SWEEPS = 2,
    COMMON = 8,
    COLUMNS = 2 * (MOST_RANGES + 2)
};

/* About what the table takes for a cell of a range rule, for a name beyond its gap and for a larger rule's
 * entry, and what it saves on a list that needs no escape. A first guess lists what occurs OFTEN. */
enum { CELL_COST = 3 * BIT, NAME_COST = 5 * BIT, ENTRY_COST = 4 * BIT, ESCAPE_COST = 3 * BIT, OFTEN = 3 };

/* A consequent of all the rules with one last id. */
typedef struct {
    uint32_t last, consequent, count;
    uint32_t bonus; /* the bits that the larger rules could save on it */
    bool named;
} Name;

typedef struct {
    Job *job;
    const Forest *forest;
    Uses uses;
    Plan plan;
    const Order *order;
    uint8_t *range_of;
    Name *names;
    size_t name_count;
    uint32_t *name_starts, *leaves, *leaf_starts; /* each family's names, and the rules that it ends in */
    /* The counts of what escapes from the 1x1 rules, as each list behind them sees it. */
    uint32_t *escapes, *by_id, by_last_range[MOST_RANGES + 1], by_range[MOST_RANGES + 1], (*by_cell)[COLUMNS];
    uint32_t *places, *shared; /* by consequent, for the family in hand */
    uint32_t all_shared;
    bool *listed; /* by use */
    Buffer tallies;
} Planner;

static void count_usage(Planner *planner) {
    const Forest *forest = planner->forest;
    uint32_t *usage = planner->plan.usage = NEW(planner->job, uint32_t, forest->rules);
    for (const Use *use = planner->uses.at; use < planner->uses.at + planner->uses.count; use++) {
        usage[use->rule] += use->count;
        planner->plan.itemsets |= is_joined(use->consequent);
        planner->plan.dimensions.positions += use->count;
    }
    for (size_t rule = forest->rules; rule--;) {
        uint32_t halves = halves_of(forest, rule);
        if (halves) usage[rule] = usage[halves] + usage[halves + 1];
        require(planner->job, usage[rule] || rule <= forest->items, "a rule is never used");
    }
}

static void add_leaves(Planner *planner, uint32_t rule, uint32_t *count, size_t depth) {
    uint32_t halves = halves_of(planner->forest, rule);
    require(planner->job, depth <= DEEPEST, "a rule has too many conditions");
    if (!halves) planner->leaves[(*count)++] = rule;
    for (uint32_t half = 0; halves && half < 2; half++) add_leaves(planner, halves + half, count, depth + 1);
}

#define EACH_LEAF(leaf, last)                                                                                \
    for (const uint32_t *leaf = planner->leaves + planner->leaf_starts[last];                                \
         leaf < planner->leaves + planner->leaf_starts[(last) + 1]; leaf++)
#define EACH_USE(use, rule)                                                                                  \
    for (Use *use = planner->uses.at + planner->uses.starts[rule];                                           \
         use < planner->uses.at + planner->uses.starts[(rule) + 1]; use++)
#define EACH_NAME(name, last)                                                                                \
    for (Name *name = planner->names + planner->name_starts[last];                                           \
         name < planner->names + planner->name_starts[(last) + 1]; name++)

static void gather_names(Planner *planner, uint32_t last) {
    const uint32_t *usage = planner->plan.usage;
    size_t first = planner->name_count;
    planner->leaf_starts[last + 1] = planner->leaf_starts[last];
    add_leaves(planner, last, &planner->leaf_starts[last + 1], 0);
    EACH_LEAF(leaf, last)
        EACH_USE(use, *leaf) {
            uint32_t *place = &planner->places[use->consequent];
            if (*place <= first) {
                planner->names[planner->name_count++] = (Name){last, use->consequent, 0, 0, false};
                *place = (uint32_t)planner->name_count;
            }
            planner->names[*place - 1].count += use->count;
        }
    planner->name_starts[last + 1] = (uint32_t)planner->name_count;
    if (!halves_of(planner->forest, last)) return;
    EACH_LEAF(leaf, last)
        EACH_USE(use, *leaf) {
            Name *name = &planner->names[planner->places[use->consequent] - 1];
            Length each = log_length(use->count) - log_length(usage[*leaf]) - log_length(name->count) +
                          log_length(usage[last]);
            Length gain = use->count * (each - BIT / 2) - ENTRY_COST;
            if (gain > 0) name->bonus += (uint32_t)(gain / BIT);
        }
}

INLINE uint32_t *cell_of(const Planner *planner, const Name *name) {
    return &planner->by_cell[planner->range_of[name->last]]
                            [column_of(planner->range_of[id_of(name->consequent)], name->consequent)];
}

/* The length of the range rules and their use, at `bits`, from counts that were made at the finest. */
static Length ranges_length(const Planner *planner, int bits, int finest) {
    size_t ranges = (size_t)1 << bits, fold = (size_t)1 << (finest - bits);
    uint32_t by_range[MOST_RANGES + 2] = {0};
    Length length = 0;
    for (size_t last_range = 0; last_range <= ranges; last_range++) {
        uint32_t cells[COLUMNS] = {0}, total = 0;
        for (size_t fine = last_range ? (last_range - 1) * fold + 1 : 0; fine <= last_range * fold; fine++)
            for (size_t column = 0; column < 2 * (ranges * fold + 2); column++)
                cells[column < 4 ? column : 4 + 2 * ((column - 4) / 2 >> (finest - bits)) + column % 2] +=
                    planner->by_cell[fine][column];
        for (size_t column = 0; column < 2 * (ranges + 2); column++) {
            total += cells[column];
            by_range[column / 2] += cells[column];
            length += (cells[column] ? CELL_COST : BIT / 4) - mass(cells[column]);
        }
        length += mass(total);
    }
    for (size_t range = 2; range < ranges + 2; range++) length += mass(by_range[range]);
    return length;
}

INLINE void add_escapes(Planner *planner, const Name *name, uint32_t count) {
    size_t last_range = planner->range_of[name->last], id = id_of(name->consequent);
    planner->escapes[name->last] += count;
    planner->by_last_range[last_range] += count;
    *cell_of(planner, name) += count;
    planner->by_range[planner->range_of[id]] += count;
    planner->by_id[id] += count;
}

/* Divides the alphabet into as many ranges as pay for themselves. */
static void choose_ranges(Planner *planner) {
    size_t items = planner->forest->items;
    int finest = MIN(bit_length(items / 4), MOST_RANGE_BITS), best = 0;
    planner->by_cell = job_alloc(planner->job, ((size_t)1 << finest) + 1, sizeof *planner->by_cell);
    planner->range_of = order_ranges(planner->job, planner->order, finest);
    for (Name *name = planner->names; name < planner->names + planner->name_count; name++) {
        name->named = name->count >= OFTEN;
        *cell_of(planner, name) += name->named ? 0 : name->count;
    }
    Length least = INT64_MAX;
    for (int bits = MIN(bit_length(items / WIDEST_RANGE), finest); bits <= finest; bits++) {
        Length length = ranges_length(planner, bits, finest);
        if (length < least) least = length, best = bits;
    }
    memset(planner->by_cell, 0, (((size_t)1 << finest) + 1) * sizeof *planner->by_cell);
    planner->range_of = order_ranges(planner->job, planner->order, planner->plan.range_bits = best);
    for (const Name *name = planner->names; name < planner->names + planner->name_count; name++)
        if (!name->named) add_escapes(planner, name, name->count);
}

/* What a list's length grows by when `more` are added to one of its counts. */
INLINE Length growth(uint32_t total, uint32_t count, uint32_t more) {
    return mass(total + more) - mass(total) - mass(count + more) + mass(count);
}

static void choose_names(Planner *planner, uint32_t last) {
    const Order *order = planner->order;
    uint32_t named = 1, kept = 0;
    EACH_NAME(name, last) named += name->named;
    EACH_NAME(name, last) {
        if (name->count < 2 && (key_of(order, last, name->consequent) >= 2 * NEAR || order->counts[last] < 2))
            continue;
        if (!name->named) add_escapes(planner, name, -name->count);
        size_t last_range = planner->range_of[last], id = id_of(name->consequent),
               range = planner->range_of[id];
        Length escaping = growth(planner->by_last_range[last_range], *cell_of(planner, name), name->count) +
                          (range ? growth(planner->by_range[range], planner->by_id[id], name->count) : 0) -
                          telling_apart(planner->escapes[last], name->count);
        uint32_t gap = key_of(order, last, name->consequent) / named;
        Length entry = NAME_COST + log_length(gap + 1) + log_length(name->count) / 2;
        if (!planner->escapes[last]) entry -= ESCAPE_COST;
        /* What is common must not escape from an open table, or it would seem likely behind every escape. */
        bool common = planner->plan.dimensions.open && name->count >= COMMON;
        name->named = (common || escaping + (Length)name->bonus * BIT > entry) && kept++ < MOST_NAMES;
        if (!name->named) add_escapes(planner, name, name->count);
    }
}

INLINE void add_tally(Planner *planner, size_t list, uint32_t consequent, uint32_t count) {
    if (!planner->plan.lists[list].count++)
        planner->plan.lists[list].first = (uint32_t)COUNT(planner->tallies, Tallied);
    PUSH(planner->job, &planner->tallies, Tallied, ((Tallied){consequent, count}));
}

INLINE Name *name_of(const Planner *planner, const Use *use) {
    return &planner->names[planner->places[use->consequent]];
}

/* Chooses what a larger rule lists. The rest is counted in `shared`, for the 1x1 rule's own list. */
static void choose_entries(Planner *planner, uint32_t rule, bool first_guess) {
    uint32_t *shared = planner->shared, escapes = 0;
    EACH_USE(use, rule) escapes += planner->listed[use - planner->uses.at] ? 0 : use->count;
    EACH_USE(use, rule) {
        if (!name_of(planner, use)->named) continue;
        bool *listed = &planner->listed[use - planner->uses.at];
        uint32_t count = use->count, *own = &shared[use->consequent];
        if (!first_guess && !*listed) *own -= count, planner->all_shared -= count, escapes -= count;
        Length escaping = growth(planner->all_shared, *own, count) - telling_apart(escapes, count);
        Length entry = ENTRY_COST + log_length(count) / 2 - (escapes ? 0 : ESCAPE_COST);
        *listed = first_guess ? count >= OFTEN : escaping > entry;
        /* In an open table, what was seen once stands for what has not been seen yet. */
        *listed &= count > 1 || !planner->plan.dimensions.open;
        if (!*listed) *own += count, planner->all_shared += count, escapes += count;
    }
}

/* An open table adds one to each escape, and one behind it for each rule that lists a consequent. What many
 * rules list is then the likeliest to turn up where it was never seen. */
static void plan_larger_rule(Planner *planner, uint32_t rule) {
    uint32_t open = planner->plan.dimensions.open, escapes = open;
    EACH_USE(use, rule) {
        if (planner->listed[use - planner->uses.at]) {
            add_tally(planner, rule, use->consequent, use->count);
            planner->shared[use->consequent] += open;
        } else {
            escapes += use->count;
        }
    }
    if (escapes) add_tally(planner, rule, LINK, escapes);
}

static void plan_family(Planner *planner, uint32_t last) {
    bool split = halves_of(planner->forest, last), any = false;
    EACH_NAME(name, last) any |= name->named;
    EACH_NAME(name, last) {
        if (split && !any) { /* a rule cannot be split without a name */
            add_escapes(planner, name, -name->count);
            any = name->named = true;
        }
        planner->places[name->consequent] = (uint32_t)(name - planner->names);
        planner->shared[name->consequent] = split ? 0 : name->count;
    }
    if (split) {
        planner->all_shared = planner->escapes[last];
        for (int sweep = 0; sweep <= SWEEPS; sweep++)
            EACH_LEAF(leaf, last) choose_entries(planner, *leaf, !sweep);
        EACH_LEAF(leaf, last) plan_larger_rule(planner, *leaf);
    }
    EACH_NAME(name, last)
        if (name->named) add_tally(planner, last, name->consequent, planner->shared[name->consequent]);
    uint32_t escapes = planner->escapes[last] + planner->plan.dimensions.open;
    if (escapes) add_tally(planner, last, LINK, escapes);
}

static void plan_ranges(Planner *planner) {
    size_t items = planner->forest->items, rules = planner->forest->rules,
           ranges = (size_t)1 << planner->plan.range_bits;
    for (size_t last_range = 0; last_range <= ranges; last_range++)
        for (uint32_t column = 0; column < 2 * (ranges + 2); column++) {
            uint32_t consequent = column < 2   ? END
                                  : column < 4 ? symbol_of((uint32_t)items, column % 2)
                                               : link_to(rules + ranges + 1 + (column - 4) / 2, column % 2);
            if (planner->by_cell[last_range][column])
                add_tally(planner, rules + last_range, consequent, planner->by_cell[last_range][column]);
        }
    for (uint32_t id = 1; id <= items; id++)
        if (planner->by_id[id])
            add_tally(planner, rules + ranges + planner->range_of[id], 2 * id, planner->by_id[id]);
}

Plan plan_make(Job *job, const Forest *forest, const Order *order, Uses uses, bool open) {
    size_t items = forest->items;
    Planner *planner = NEW(job, Planner, 1);
    *planner = (Planner){
        .job = job,
        .forest = forest,
        .uses = uses,
        .listed = NEW(job, bool, uses.count),
        .order = order,
        .plan = {.dimensions = {items, 0, (forest->rules - items - 1) / 2, DEEPEST, MOST_CELLS, open},
                 .forest = forest,
                 .lists = NEW(job, List, forest->rules + 2 * MOST_RANGES + 1)},
        .names = NEW(job, Name, uses.count),
        .name_starts = NEW(job, uint32_t, items + 2),
        .leaves = NEW(job, uint32_t, forest->rules),
        .leaf_starts = NEW(job, uint32_t, items + 2),
        .escapes = NEW(job, uint32_t, items + 1),
        .by_id = NEW(job, uint32_t, items + 2),
        .places = NEW(job, uint32_t, 2 * (items + 2)),
        .shared = NEW(job, uint32_t, 2 * (items + 2))};
    count_usage(planner);
    for (uint32_t last = 0; last <= items; last++) gather_names(planner, last);
    choose_ranges(planner);
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (uint32_t last = 0; last <= items; last++) choose_names(planner, last);
    for (uint32_t last = 0; last <= items; last++) plan_family(planner, last);
    if (open)
        for (const Name *name = planner->names; name < planner->names + planner->name_count; name++)
            if (name->named) add_escapes(planner, name, 1);
    plan_ranges(planner);
    void *spent[] = {planner->names,   planner->name_starts, planner->leaves, planner->leaf_starts,
                     planner->escapes, planner->by_id,       planner->places, planner->shared};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++) job_free(spent[i]);
    planner->plan.tallies = (Tallied *)planner->tallies.at;
    return planner->plan;
}
