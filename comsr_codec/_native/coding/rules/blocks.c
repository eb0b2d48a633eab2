#include "blocks.h"

#include "../../binding/kernel.h"
#include "steps.h"

/* The table numbers the larger rules in its own order. Returns its number for each of the forest's. */
static uint32_t *renumber(Job *job, const Forest *forest, const Forest *stored) {
    uint32_t *numbers = NEW(job, uint32_t, forest->rules);
    for (uint32_t rule = 0; rule < forest->rules; rule++) {
        if (rule <= forest->items) numbers[rule] = rule;
        uint32_t halves = halves_of(forest, rule);
        for (uint32_t half = 0; halves && half < 2; half++)
            numbers[halves + half] = halves_of(stored, numbers[rule]) + half;
    }
    return numbers;
}

/* A short route ends in NO_EXTENT. */
typedef struct {
    Extent steps[LONGEST_ROUTE];
} Route;

/* Returns the routes by the number of their use, and more bytes than their stream can take. */
static Route *find_routes(Job *job, const Forest *forest, const Table *table, Uses uses, size_t *room) {
    const uint32_t *numbers = renumber(job, forest, &table->forest);
    const Router router = router_new(job, table);
    Route *routes = NEW(job, Route, uses.numbered);
    size_t bits = 0;
    for (const Use *use = uses.at; use < uses.at + uses.count; use++) {
        Extent *route = routes[use->number].steps;
        size_t steps = route_find(job, &router, numbers[use->rule], use->consequent, route);
        if (steps < LONGEST_ROUTE) route[steps] = NO_EXTENT;
        while (steps--)
            bits += (size_t)use->count * (size_t)(PRECISION + 2 - bit_length(frequency_of(route[steps])));
    }
    *room = bits / 8 + MOST_LANES * (STATE_BYTES + WORD_BYTES);
    return routes;
}

/* In a round, every lane takes its first step, then those that have a second take that, and so on. */
static uint8_t *put_round(uint64_t *states, uint8_t *at, const Route *routes, const uint32_t *numbers,
                          size_t lanes) {
    struct {
        const Extent *step;
        uint64_t *state;
    } order[LONGEST_ROUTE * MOST_LANES + 1];
    for (size_t lane = 0; lane < lanes; lane++)
        order[lane].step = routes[numbers[lane]].steps, order[lane].state = states + lane;
    size_t count = lanes;
    for (size_t depth = 1, i = 0; depth < LONGEST_ROUTE; depth++)
        for (size_t end = count; i < end; i++) {
            order[count].state = order[i].state;
            count += *(order[count].step = order[i].step + 1) != NO_EXTENT;
        }
    while (count--) *order[count].state = ans_put(*order[count].state, &at, *order[count].step);
    return at;
}

Dimensions rules_encode(Job *job, Cover cover, Plan plan, Buffer *out, Buffer *stream) {
    size_t lanes = cover.lanes, room;
    Uses uses = cover.uses;
    const Table *table = table_write(job, &plan, out);
    job_free(plan.lists);
    job_free(plan.tallies);
    const Route *routes = find_routes(job, &cover.forest, table, uses, &room);
    uint8_t *end = (uint8_t *)buffer_extend(job, stream, room) + room, *at = end;
    uint64_t states[MOST_LANES];
    for (size_t lane = 0; lane < lanes; lane++) states[lane] = LEAST_STATE;
    for (size_t round = (cover.positions + lanes - 1) / lanes; round--;) {
        const uint32_t *numbers = uses.numbers + round * lanes;
        for (size_t lane = 1; round && lane <= lanes; lane++) __builtin_prefetch(&routes[*(numbers - lane)]);
        at = put_round(states, at, routes, numbers, MIN(lanes, cover.positions - round * lanes));
    }
    for (size_t lane = lanes; lane--;) ans_flush(states[lane], &at, STATE_BYTES);
    memmove(stream->at, at, stream->size = (size_t)(end - at));
    return table->dimensions;
}

/* Each stage of a round is a function of its own, which leaves it all the registers. */
#define STAGE static __attribute__((noinline)) void

/* Gives each lane a link to the list of its rule. */
STAGE cover_stage(Lanes *lanes, size_t count, const Test *tests, int depth) {
    uint32_t rules[MOST_LANES + 1];
    rules[MOST_LANES] = 0;
    lanes_cover(lanes, count, tests, depth, rules);
    for (uint32_t lane = 0; lane < MOST_LANES; lane++)
        lanes->symbols[lane] = link_to(rules[lane], false) & -(uint32_t)((int)lane < (int)count);
}

STAGE past_stage(Job *job, Lanes *lanes, size_t count, uint32_t *symbols) {
    uint32_t new_id = lanes->new_id, beyond = 0;
    if (lanes->has_newcomers)
        for (size_t lane = 0; lane < count; lane++) {
            uint32_t symbol = lanes->symbols[lane];
            symbol += id_of(symbol) == new_id ? 2 * (lanes->newcomers[lane] - new_id) : 0;
            newcomer_take(&lanes->newcomers[lane], id_of(lanes->symbols[lane] = symbol));
        }
    for (size_t lane = 0; lane < MOST_LANES; lane++) beyond |= 2 * new_id - 1 - lanes->symbols[lane];
    require(job, beyond < LINK, "a coded item is not in the alphabet");
#pragma GCC unroll 4
    for (size_t lane = 0; lane < count; lane++) symbols[lanes->starts[lane]] = lanes->symbols[lane];
    lanes_take(lanes, count);
}

/* Returns the least depth that three quarters of the positions do not go beyond. */
static int usual_depth(Job *job, const Table *table) {
    uint8_t *depths = NEW(job, uint8_t, table->forest.rules);
    size_t beyond[DEEPEST + 1] = {0};
    for (size_t rule = 0; rule < table->forest.rules; rule++) {
        uint32_t halves = halves_of(&table->forest, rule);
        if (!halves) continue;
        beyond[depths[rule]] += table->usage[rule];
        depths[halves] = depths[halves + 1] = depths[rule] + 1;
    }
    int depth = 1;
    while (4 * beyond[depth] > table->dimensions.positions) depth++;
    return depth;
}

KERNEL(rules_decode,
       SIZES TABLE (numbers, newcomers)(size, echo_shift)(bytes, stream)(flag, avx2)(room, room),
       (room, symbols)) {
    require(job, in->room.size == in->positions * sizeof(uint32_t), "the symbols do not fit");
    out->symbols = in->room;
    uint32_t *symbols = (uint32_t *)in->room.at;
    const Table *table = table_read(job, DIMENSIONS(false), in->table);
    Bytes stream = in->stream;
    Lanes *lanes = lanes_new(job, table->dimensions.positions, in->newcomers, &table->order,
                             table->forest.keep, in->echo_shift);
    size_t head = lanes->count * STATE_BYTES, words = (stream.size - head) / WORD_BYTES;
    require(job, stream.size >= head && (stream.size - head) % WORD_BYTES == 0,
            "a coded stream has the wrong size");
    Steps steps = {.consequents = lanes->symbols,
                   .finder = finder_new(job, table),
                   .words = ans_words(stream.at + head, words, NEW(job, uint16_t, words + WORDS_SLACK))};
    for (size_t lane = 0; lane < MOST_LANES; lane++) {
        uint64_t state =
            lane < lanes->count ? ans_open(stream.at + lane * STATE_BYTES, STATE_BYTES) : LEAST_STATE;
        require(job, state >= LEAST_STATE, "a coded stream has no valid start");
        steps.highs[lane] = (uint32_t)(state >> PRECISION);
        steps.slots[lane] = (uint16_t)state;
    }
    Stepper *step = in->avx2 && avx2_stepper() ? avx2_stepper() : steps_one_by_one;
    int depth = usual_depth(job, table);
    for (size_t round = 0; round < lanes->rounds; round++) {
        size_t count = lanes_in_round(lanes, round);
        cover_stage(lanes, count, table->forest.tests, depth);
        for (uint32_t going = UINT32_MAX >> (MOST_LANES - count); going;) going = step(&steps, going);
        require(job, steps.next <= words, "a coded stream ends early");
        past_stage(job, lanes, count, symbols + round);
        lanes_prefetch(lanes, symbols, round);
    }
    for (size_t lane = 0; lane < lanes->count; lane++)
        require(job,
                steps.highs[lane] == LEAST_STATE >> PRECISION && !steps.slots[lane] && steps.next == words,
                "a coded stream does not end with its items");
}
