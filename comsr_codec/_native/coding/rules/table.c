/* Reads and writes a rule table, in the order of spec/rules.md. Each function serves both directions:
 * it codes the plan's values if there is a plan, and builds the table from the values coded. */
#include "table.h"

#include "lists.h"

/* A condition is coded by its kind, its fact's place in that kind, and its value. */
typedef enum { TIMES, BACK, RECENT, ECHO, STREAK, LENGTH, ITEMSET, KINDS } Kind;
static const uint8_t FIRST_FACTS[KINDS] = {FACT_TIMES + FIRST_TAG,
                                           FACT_BACK,
                                           FACT_RECENT + FIRST_TAG,
                                           FACT_ECHO,
                                           FACT_STREAK,
                                           FACT_LENGTH,
                                           FACT_ITEMSET};

typedef enum { ROOT, LARGER_HALF, SMALLER_HALF, SIDES } Side;

typedef struct {
    Job *job;
    Coder coder;
    const Plan *plan;
    Table *table;
    Lists *lists;
    bool itemsets;
    size_t cells, depth;               /* so far */
    uint32_t *cell_of;                 /* by consequent, when writing */
    uint64_t *named;                   /* by id: its weights in the forest's rules */
    uint64_t escapes[MOST_RANGES + 1]; /* by range rule: the weights of the escapes to it */
    /* The family in hand: a 1x1 rule and the larger rules that come from it. */
    uint32_t last;
    Kind previous_kind;
    uint64_t escaped;
    Chance split[LEVELS][SIDES], smaller[KINDS];
    Chances header, counts[LEVELS], names[LEVELS], gaps[2][LEVELS], kinds[KINDS + 1], places[KINDS],
        values[KINDS], shares;
} Scribe;

#define EACH_TALLY(tally, plan, list)                                                                        \
    for (const Tallied *tally = (plan)->tallies + (plan)->lists[list].first,                                 \
                       *end = tally + (plan)->lists[list].count;                                             \
         tally < end; tally++)

/* Codes the list of a rule whose names are in hand, and returns the weight of its escape. */
static uint32_t code_rule(Scribe *scribe, Sort sort, size_t rule, size_t planned, uint32_t usage,
                          size_t escape) {
    Lists *lists = scribe->lists;
    size_t names = lists->cells - 1;
    if ((scribe->cells += lists->cells) > scribe->table->dimensions.cells)
        job_fail(scribe->job, scribe->plan ? FAULT_BUDGET : FAULT_DATA,
                 "a rule table is larger than it says");
    lists->consequents[names] = link_to(escape, false);
    memset(lists->weights, 0, lists->cells * sizeof *lists->weights);
    if (scribe->plan)
        EACH_TALLY(tally, scribe->plan, planned)
            lists->weights[tally->consequent == LINK ? names : scribe->cell_of[tally->consequent]] =
                tally->count;
    lists_code(lists, sort, rule, usage);
    for (size_t i = 0; i < names; i++) scribe->named[id_of(lists->consequents[i])] += lists->weights[i];
    return lists->weights[names];
}

static Kind kind_of(size_t fact) {
    Kind found = ECHO;
    for (Kind kind = 0; kind < KINDS; kind++)
        if (FIRST_FACTS[kind] <= fact && FIRST_FACTS[kind] > FIRST_FACTS[found]) found = kind;
    return found;
}

/* An echo is nearly always one of the names, and is then given by its cell. */
static uint32_t code_echo(Scribe *scribe, uint32_t tag) {
    const uint8_t *tags = scribe->table->order.tags;
    const uint32_t *consequents = scribe->lists->consequents;
    size_t names = scribe->lists->cells - 1, cell = 0;
    while (scribe->plan && cell < names && tags[id_of(consequents[cell])] != tag) cell++;
    cell = code_within(&scribe->coder, &scribe->values[ECHO], cell < names ? cell + 1 : 0, names);
    return cell ? tags[id_of(consequents[cell - 1])] : code_value(&scribe->coder, &scribe->places[ECHO], tag);
}

static Split code_condition(Scribe *scribe, uint32_t rule, Test test) {
    Coder *coder = &scribe->coder;
    Kind kind = code_within(coder, &scribe->kinds[scribe->previous_kind], kind_of(test.fact), KINDS - 1);
    Split split = {rule, FIRST_FACTS[scribe->previous_kind = kind], 0};
    if (kind < ECHO) split.fact += code_value(coder, &scribe->places[kind], test.fact - split.fact);
    require(scribe->job, kind_of(split.fact) == kind, "a rule has a condition that does not exist");
    if (kind == ECHO) split.value = code_echo(scribe, test.low);
    else if (kind == RECENT)
        split.value = 255 - code_within(coder, &scribe->values[kind], 255u - test.low, 255);
    else split.value = code_value(coder, &scribe->values[kind], test.low);
    return split;
}

/* Codes the usage of the smaller half: how much shorter it is than half the whole, and its bits. */
static uint32_t code_share(Scribe *scribe, uint32_t usage, uint32_t share) {
    int longest = bit_length(usage / 2);
    int length = longest - (int)code_within(&scribe->coder, &scribe->shares,
                                            (uint64_t)(longest - bit_length(share)), (uint64_t)longest - 1);
    share = 1u << (length - 1) | code_raw_bits(&scribe->coder, length - 1, share);
    require(scribe->job, share <= usage / 2, "a number in a rule table is out of range");
    return share;
}

/* Codes whether a rule is split, which it returns, and all below it. `planned` is its number in the plan. */
static bool code_tree(Scribe *scribe, uint32_t rule, uint32_t planned, size_t depth, Side side) {
    const Plan *plan = scribe->plan;
    Table *table = scribe->table;
    uint32_t usage = table->usage[rule], halves = plan ? halves_of(plan->forest, planned) : 0;
    if (usage < 2 || !code_flag(&scribe->coder, &scribe->split[level_of(usage)][side], halves)) {
        if (side == ROOT) return false;
        lists_expect(scribe->lists, usage);
        scribe->escaped += code_rule(scribe, LARGER_RULE, rule, planned, usage, scribe->last);
        lists_remember(scribe->lists);
        return false;
    }
    require(scribe->job, depth < table->dimensions.depth, "a rule table is deeper than it says");
    scribe->depth = MAX(scribe->depth, depth + 1);
    forest_split(scribe->job, &table->forest,
                 code_condition(scribe, rule, plan ? plan->forest->tests[planned] : (Test){0}));
    uint32_t own = halves_of(&table->forest, rule), holding = plan ? plan->usage[halves + 1] : 0;
    bool smaller = code_flag(&scribe->coder, &scribe->smaller[scribe->previous_kind], 2 * holding <= usage);
    table->usage[own + smaller] = code_share(scribe, usage, smaller ? holding : usage - holding);
    table->usage[own + !smaller] = usage - table->usage[own + smaller];
    code_tree(scribe, own + !smaller, halves + !smaller, depth + 1, LARGER_HALF);
    code_tree(scribe, own + smaller, halves + smaller, depth + 1, SMALLER_HALF);
    return true;
}

/* Codes the consequents that the family names, as gaps between their keys, and makes them the cells. */
static void code_names(Scribe *scribe) {
    const Order *order = &scribe->table->order;
    uint32_t last = scribe->last, usage = order->counts[last], *cells = scribe->lists->consequents;
    size_t names = 0;
    if (scribe->plan) {
        EACH_TALLY(tally, scribe->plan, last)
            if (tally->consequent != LINK) cells[names++] = key_of(order, last, tally->consequent);
        sort_ascending(cells, names);
    }
    if (usage > 1)
        names = code_within(&scribe->coder, &scribe->names[level_of(usage)], names,
                            MIN(MIN(usage, 2 * order->items + 3), LONGEST_LIST - 1));
    for (uint32_t i = 0, next = 0, gap = 0, shift = !scribe->itemsets; i < names; i++, next++) {
        bool far = next << shift >= 2 * NEAR;
        next += gap = code_value(&scribe->coder, &scribe->gaps[far][level_of(far ? gap : names)],
                                 (cells[i] >> shift) - next);
        uint32_t key = next << shift, place = key / 2;
        require(scribe->job, place < NEAR + order->items + 2, "a rule names an unknown item");
        uint32_t symbol = cells[i] =
            2 * (place < NEAR ? last + place : order->by_rank[place - NEAR]) + key % 2;
        require(scribe->job,
                id_of(symbol) <= order->items + !scribe->table->dimensions.open && symbol != END + 1 &&
                    key_of(order, last, symbol) == key,
                "a rule names an unknown item");
        if (scribe->plan) scribe->cell_of[symbol] = i;
    }
    scribe->lists->cells = names + 1;
}

static void code_family(Scribe *scribe, uint32_t last) {
    Lists *lists = scribe->lists;
    uint32_t usage = scribe->table->usage[last], range = scribe->table->range_of[last];
    size_t escape = scribe->table->range_rules + range;
    scribe->last = last;
    scribe->escaped = 0;
    scribe->previous_kind = KINDS;
    code_names(scribe);
    if (lists->cells == 1) {
        scribe->escapes[range] += usage;
        return;
    }
    lists_forget(lists);
    if (code_tree(scribe, last, last, 0, ROOT)) {
        lists_expect(lists, scribe->escaped);
        scribe->escapes[range] += code_rule(scribe, SHARED_RULE, last, last, 0, escape);
    } else {
        uint32_t each = (usage << EXPECTED_POINT) / (uint32_t)lists->cells;
        for (size_t i = 0; i < lists->cells; i++) lists->expected[i] = each;
        scribe->escapes[range] += code_rule(scribe, PLAIN_RULE, last, last, usage, escape);
    }
}

/* Codes a list whose consequents rise, as the plan's tallies do. */
static void code_in_order(Scribe *scribe, Sort sort, size_t index) {
    Lists *lists = scribe->lists;
    memset(lists->weights, 0, lists->cells * sizeof *lists->weights);
    size_t cell = 0;
    if (scribe->plan)
        EACH_TALLY(tally, scribe->plan, index) {
            while (cell + 1 < lists->cells && lists->consequents[cell] != tally->consequent) cell++;
            lists->weights[cell] = tally->count;
        }
    lists_code(lists, sort, index, 0);
}

static void code_range_rules(Scribe *scribe) {
    const Table *table = scribe->table;
    Lists *lists = scribe->lists;
    size_t items = table->dimensions.items, ranges = table->list_count - table->ranges;
    bool present[MOST_RANGES + 1] = {true};
    for (size_t id = 1; id <= items; id++) present[table->range_of[id]] = true;
    uint32_t *cell = lists->consequents;
    *cell++ = END;
    for (int joined = 0; !table->dimensions.open && joined <= scribe->itemsets; joined++)
        *cell++ = symbol_of((uint32_t)items, joined);
    for (size_t range = 1; range <= ranges; range++)
        for (int joined = 0; present[range] && joined <= scribe->itemsets; joined++)
            *cell++ = link_to(table->ranges + range - 1, joined);
    lists->cells = (size_t)(cell - lists->consequents);
    lists_forget(lists);
    for (size_t range = 0; range <= ranges; range++) {
        if (!present[range]) continue;
        lists_expect(lists, scribe->escapes[range]);
        code_in_order(scribe, RANGE_RULE, table->range_rules + range);
        lists_remember(lists);
    }
}

/* An item is expected to escape as often as the rules that name it do not account for it. */
static void code_ranges(Scribe *scribe) {
    const Table *table = scribe->table;
    Lists *lists = scribe->lists;
    for (uint32_t id = 1; id <= table->dimensions.items;) {
        size_t range = table->range_of[id];
        for (lists->cells = 0; table->range_of[id] == range; id++) {
            uint32_t count = table->usage[id];
            lists->expected[lists->cells] = (count - (uint32_t)MIN(scribe->named[id], count))
                                            << EXPECTED_POINT;
            lists->consequents[lists->cells++] = 2 * id;
        }
        code_in_order(scribe, RANGE, table->ranges + range - 1);
    }
}

/* Codes how often each id is the last one, from which their order and ranges follow. */
static void code_counts(Scribe *scribe) {
    Table *table = scribe->table;
    const Plan *plan = scribe->plan;
    size_t items = table->dimensions.items, positions = 0;
    int range_bits = (int)code_within(&scribe->coder, &scribe->header, plan ? (uint64_t)plan->range_bits : 0,
                                      MOST_RANGE_BITS);
    scribe->itemsets =
        table->dimensions.open || code_within(&scribe->coder, &scribe->header, plan && plan->itemsets, 1);
    for (size_t id = 0, recent = 0; id <= items; id++) {
        positions += table->usage[id] =
            code_value(&scribe->coder, &scribe->counts[level_of(recent / 2)], plan ? plan->usage[id] : 0);
        recent = recent / 2 + table->usage[id];
    }
    require(scribe->job, positions == table->dimensions.positions, "a rule table's counts are wrong");
    table->order = order_new(scribe->job, table->usage, items);
    table->range_of = order_ranges(scribe->job, &table->order, range_bits);
    table->range_rules = table->forest.room;
    table->ranges = table->range_rules + ((size_t)1 << range_bits) + 1;
    table->list_count = table->ranges + ((size_t)1 << range_bits);
    table->lists = NEW(scribe->job, List, table->list_count);
}

static Table *code_table(Job *job, Coder coder, Dimensions dimensions, const Plan *plan) {
    require(job,
            dimensions.positions <= MOST_POSITIONS && dimensions.depth <= DEEPEST &&
                dimensions.cells <= MOST_CELLS,
            "a rule table is too large");
    Forest forest = forest_new(job, dimensions.items, dimensions.splits);
    Table *table = NEW(job, Table, 1);
    *table = (Table){dimensions, forest, .usage = NEW(job, uint32_t, forest.room)};
    Scribe *scribe = NEW(job, Scribe, 1);
    scribe->job = job, scribe->coder = coder, scribe->plan = plan, scribe->table = table;
    scribe->lists = lists_new(&scribe->coder, table, 2 * (dimensions.items + 2));
    scribe->cell_of = NEW(job, uint32_t, plan ? 2 * (dimensions.items + 2) : 0);
    scribe->named = NEW(job, uint64_t, dimensions.items + 2);
    code_counts(scribe);
    for (uint32_t last = 0; last <= dimensions.items; last++) code_family(scribe, last);
    code_range_rules(scribe);
    code_ranges(scribe);
    if (plan) {
        encoder_finish(&scribe->coder);
        table->dimensions.cells = scribe->cells;
        table->dimensions.depth = scribe->depth;
    } else {
        require(job,
                table->forest.rules == forest.room && scribe->depth == dimensions.depth &&
                    scribe->cells == dimensions.cells,
                "a rule table is smaller than it says");
        require(job, scribe->coder.position >= coder.input.size, "a rule table has bytes left over");
    }
    lists_finish(scribe->lists);
    job_free(scribe->cell_of);
    job_free(scribe->named);
    job_free(scribe);
    return table;
}

Table *table_write(Job *job, const Plan *plan, Buffer *out) {
    return code_table(job, encoder_start(job, out), plan->dimensions, plan);
}

Table *table_read(Job *job, Dimensions dimensions, Bytes bytes) {
    return code_table(job, decoder_start(job, bytes), dimensions, NULL);
}
