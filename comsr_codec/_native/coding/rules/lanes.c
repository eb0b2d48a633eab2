#include "lanes.h"

#include "../../binding/kernel.h"

static size_t lane_start(size_t positions, size_t lanes, size_t lane) {
    return lane * (positions / lanes) + MIN(lane, positions % lanes);
}

static void check_count(Job *job, size_t positions, size_t lanes) {
    require(job, positions <= MOST_POSITIONS, "too many items for coding rules");
    require(job, lanes && lanes <= MIN(positions, MOST_LANES), "the number of lanes is out of range");
}

Lanes *lanes_new(Job *job, size_t positions, Numbers newcomers, const Order *order, unsigned keep,
                 size_t echo_shift) {
    bool echoes = keep & KEEP_ECHO;
    check_count(job, positions, newcomers.count);
    require(job, echo_shift <= WIDEST_SHIFT && (echo_shift || !echoes),
            "the rules have an echo of no valid length");
    Lanes *lanes = NEW(job, Lanes, 1);
    lanes->count = newcomers.count;
    lanes->positions = positions;
    lanes->keep = keep;
    lanes->echo_shift = (int)echo_shift;
    lanes->new_id = (uint32_t)order->items + 1;
    lanes->rounds = (positions + lanes->count - 1) / lanes->count;
    lanes->tags = order->tags;
    lanes->echoes = NEW(job, uint16_t, echoes ? 1 << ECHO_BITS : 0);
    for (size_t i = 0; echoes && i < 1 << ECHO_BITS; i++) lanes->echoes[i] = TAG_NONE;
    for (size_t lane = 0; lane < lanes->count; lane++) {
        require(job, newcomers.at[lane] <= order->items, "a new item is not in the alphabet");
        lanes->starts[lane] = lane_start(positions, lanes->count, lane);
        lanes->newcomers[lane] = newcomers.at[lane] ? (uint32_t)newcomers.at[lane] : lanes->new_id;
        lanes->has_newcomers |= newcomers.at[lane] != 0;
    }
    return lanes;
}

Order lanes_order(Job *job, Symbols symbols, size_t items, size_t lanes) {
    check_count(job, symbols.count, lanes);
    symbols_check(job, symbols, items);
    uint32_t *counts = NEW(job, uint32_t, items + 1);
    for (size_t i = 0; i < symbols.count; i++) counts[id_of(symbols.at[i])]++;
    for (size_t lane = 1; lane <= lanes; lane++) {
        counts[id_of(symbols.at[lane_start(symbols.count, lanes, lane) - 1])]--;
        counts[END]++;
    }
    return order_new(job, counts, items);
}

/* Picks the first newcomer of each lane. If the ids do not come in order, it is 0, which means none. */
KERNEL(lanes_newcomers, (symbols, symbols)(size, alphabet_size)(size, lanes), (numbers, newcomers)) {
    enum { FEWEST_ITEMS = 64 }; /* with fewer, there is less to gain than the newcomers take to state */
    check_count(job, in->symbols.count, in->lanes);
    uint64_t *newcomers = EXTEND(job, &out->newcomers, uint64_t, in->lanes);
    if (in->alphabet_size < FEWEST_ITEMS) return;
    symbols_check(job, in->symbols, in->alphabet_size);
    bool *met = NEW(job, bool, in->alphabet_size + 1);
    met[END] = true;
    size_t in_order = 0;
    for (size_t lane = 0, latest = 0; lane < in->lanes; lane++)
        for (size_t i = lane_start(in->symbols.count, in->lanes, lane),
                    end = lane_start(in->symbols.count, in->lanes, lane + 1);
             i < end; i++) {
            size_t id = id_of(in->symbols.at[i]);
            if (met[id]) continue;
            met[id] = true;
            if (id == latest + 1 && in_order++ && !newcomers[lane]) newcomers[lane] = id;
            latest = id;
        }
    if (in_order < MAX(FEWEST_ITEMS, in->alphabet_size / 8))
        memset(newcomers, 0, in->lanes * sizeof *newcomers);
}

/* Counts, nearly, the positions whose last 64 / shift symbols have stood in that order before.
 * If `within`, those symbols must all be of one sequence. */
KERNEL(repeats_count, (symbols, symbols)(size, shift)(flag, within), (size, count)) {
    require(job, in->shift && in->shift <= WIDEST_SHIFT, "the rules have an echo of no valid length");
    int bits = clamp(bit_length(in->symbols.count) - 1, 8, 21);
    uint8_t *checks = NEW(job, uint8_t, (size_t)1 << bits);
    size_t count = 0;
    uint64_t state = 0;
    for (size_t i = 0, length = 0, least = in->within ? 64 / in->shift : 0; i < in->symbols.count; i++) {
        state = (state << in->shift) + in->symbols.at[i] * GOLDEN;
        length = in->symbols.at[i] == END ? 0 : length + 1;
        if (length < least) continue;
        uint64_t key = state * GOLDEN >> (64 - 8 - bits);
        count += checks[key >> 8] == (uint8_t)key;
        checks[key >> 8] = (uint8_t)key;
    }
    out->count = count;
}
