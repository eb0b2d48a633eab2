#include "uses.h"

/* A hash table of uses; a free slot has a count of 0. */
typedef struct {
    Use *slots;
    int bits;
    size_t count;
} Tally;

INLINE size_t home_of(Tally tally, uint32_t rule, uint32_t consequent) {
    return ((uint64_t)rule << 23 ^ consequent) * GOLDEN >> (64 - tally.bits);
}

INLINE Use *use_of(Tally tally, uint32_t rule, uint32_t consequent) {
    size_t at = home_of(tally, rule, consequent);
    while (((tally.slots[at].rule ^ rule) | (tally.slots[at].consequent ^ consequent)) &&
           tally.slots[at].count)
        at = (at + 1) & (((size_t)1 << tally.bits) - 1);
    return &tally.slots[at];
}

static Tally grown(Job *job, Tally old) {
    int bits = old.bits + (old.bits < 18 ? 2 : 1);
    Tally tally = {NEW(job, Use, (size_t)1 << bits), bits, old.count};
    for (const Use *use = old.slots; use < old.slots + ((size_t)1 << old.bits); use++)
        if (use->count) *use_of(tally, use->rule, use->consequent) = *use;
    job_free(old.slots);
    return tally;
}

static Tally tally_all(Job *job, Lanes *lanes, Symbols symbols, uint32_t *numbers) {
    int bits = clamp(bit_length(MIN(symbols.count, 32 * (size_t)lanes->new_id)), 7, 19);
    Tally tally = {NEW(job, Use, (size_t)1 << bits), bits, 0};
    for (size_t round = 0; round < lanes->rounds; round++) {
        size_t count = lanes_in_round(lanes, round);
        lanes_prefetch(lanes, symbols.at, round);
        uint32_t lasts[MOST_LANES], consequents[MOST_LANES];
        for (size_t lane = 0; lane < count; lane++) {
            lasts[lane] = id_of(lanes->symbols[lane]);
            consequents[lane] = lanes->symbols[lane] = symbols.at[lanes->starts[lane] + round];
        }
        for (size_t lane = 0; lanes->has_newcomers && lane < count; lane++) {
            uint32_t id = id_of(consequents[lane]);
            consequents[lane] += id == lanes->newcomers[lane] ? 2 * (lanes->new_id - id) : 0;
            newcomer_take(&lanes->newcomers[lane], id);
        }
        for (size_t lane = 0; tally.bits > 14 && lane < count; lane++)
            __builtin_prefetch(&tally.slots[home_of(tally, lasts[lane], consequents[lane])]);
        for (size_t lane = 0; lane < count; lane++) {
            Use *use = use_of(tally, lasts[lane], consequents[lane]);
            if (!use->count) *use = (Use){lasts[lane], consequents[lane], 0, (uint32_t)tally.count++};
            use->count++;
            *numbers++ = use->number;
        }
        if ((tally.count + MOST_LANES) >> (tally.bits - 1)) tally = grown(job, tally);
    }
    return tally;
}

/* A stable counting sort, by rule or by consequent. Returns where each key's uses start. */
INLINE uint32_t *sort(Job *job, const Use *from, Use *to, size_t count, size_t keys, bool by_rule) {
    uint32_t *starts = NEW(job, uint32_t, keys + 2);
    for (size_t i = 0; i < count; i++) starts[(by_rule ? from[i].rule : from[i].consequent) + 2]++;
    for (size_t key = 2; key < keys + 2; key++) starts[key] += starts[key - 1];
    for (size_t i = 0; i < count; i++)
        to[starts[(by_rule ? from[i].rule : from[i].consequent) + 1]++] = from[i];
    return starts;
}

Uses uses_count(Job *job, const Order *order, Symbols symbols, Numbers newcomers) {
    uint32_t *numbers = NEW(job, uint32_t, symbols.count);
    Tally tally = tally_all(job, lanes_new(job, symbols.count, newcomers, order, 0, 0), symbols, numbers);
    /* The table is at most half full, so its other half can serve in sorting. */
    Use *uses = tally.slots, *spare = uses + tally.count;
    for (size_t from = 0, to = 0; to < tally.count; to += uses[from++].count != 0) uses[to] = uses[from];
    job_free(sort(job, uses, spare, tally.count, 2 * (order->items + 2), false));
    return (Uses){uses, tally.count, sort(job, spare, uses, tally.count, order->items + 1, true), numbers,
                  tally.count};
}
