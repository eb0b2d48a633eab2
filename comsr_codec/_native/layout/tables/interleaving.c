/* How the cases of a table interleave.
 *
 * The sequences are known first, so a case that has had all its events is never a choice.
 * Switch 0 is what a table grouped by case always does: go on with the last event's case or,
 * if that is finished, begin the next. Switch 1 is a row that is no event. */
#include "../../binding/kernel.h"
#include "../../support/ranks.h"
#include "table.h"

enum { SWITCH_EXPECTED, SWITCH_NO_EVENT, SWITCH_OTHER };

static uint32_t take_event(Job *job, Symbols symbols, uint32_t *next, size_t count, uint64_t sequence) {
    require(job, sequence < count && symbols.at[next[sequence]] != END, "a row has no event to take");
    return symbols.at[next[sequence]++];
}

/* By row: 2 * (1 + its item), plus 1 if it is its case's first; 0 if it is not an event. */
KERNEL(table_events, (symbols, symbols)(numbers, cases), (numbers, events)) {
    size_t count, begun = 0;
    uint32_t *next = symbols_starts(job, in->symbols, SIZE_MAX, &count);
    uint64_t *events = EXTEND(job, &out->events, uint64_t, in->cases.count);
    for (size_t row = 0; row < in->cases.count; row++) {
        if (!in->cases.at[row]) continue;
        events[row] = (take_event(job, in->symbols, next, count, in->cases.at[row] - 1) & ~1u) |
                      (in->cases.at[row] > begun);
        begun = MAX(begun, in->cases.at[row]);
    }
}

static void convert(Job *job, Symbols symbols, Numbers given, bool given_cases, Buffer *out) {
    size_t count, begun = 0, taken = 0;
    uint32_t *next = symbols_starts(job, symbols, SIZE_MAX, &count), *last_row = NEW(job, uint32_t, count);
    uint64_t *result = EXTEND(job, out, uint64_t, given.count);
    const uint64_t *cases = given_cases ? given.at : result;
    Ranks open = ranks_new(job, given.count, false); /* the latest row of each unfinished case */
    bool going_on = false;
    for (size_t row = 0; row < given.count; row++) {
        uint64_t value = given.at[row], fresh = going_on ? SWITCH_OTHER : SWITCH_EXPECTED;
        if (value == (given_cases ? 0 : SWITCH_NO_EVENT)) {
            result[row] = given_cases ? SWITCH_NO_EVENT : 0;
            continue;
        }
        if (given_cases) {
            require(job, value <= MIN(begun + 1, count), "a case comes out of order");
            size_t rank = open.members - 1 - ranks_below(&open, last_row[value - 1]);
            result[row] = value > begun ? fresh : going_on && !rank ? SWITCH_EXPECTED : SWITCH_OTHER + rank;
        } else if (value == fresh) {
            result[row] = begun + 1;
        } else {
            uint64_t rank = value == SWITCH_EXPECTED ? 0 : value - SWITCH_OTHER;
            require(job, rank < open.members, "a switch names no case");
            result[row] = cases[ranks_member(&open, open.members - 1 - rank)];
        }
        size_t sequence = cases[row] - 1;
        take_event(job, symbols, next, count, sequence);
        taken++;
        if (sequence == begun) begun++;
        else ranks_change(&open, last_row[sequence], -1);
        last_row[sequence] = (uint32_t)row;
        going_on = symbols.at[next[sequence]] != END;
        if (going_on) ranks_change(&open, row, 1);
    }
    require(job, begun == count && taken + count == symbols.count, "an event has no row");
}

/* Between each row's case and its switch: how recently that case, among the unfinished, had a row. */
KERNEL(interleaving_from_cases, (symbols, symbols)(numbers, cases), (numbers, switches)) {
    convert(job, in->symbols, in->cases, true, &out->switches);
}

KERNEL(cases_from_interleaving, (symbols, symbols)(numbers, switches), (numbers, cases)) {
    convert(job, in->symbols, in->switches, false, &out->cases);
}
