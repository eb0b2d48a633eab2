/* A block's entries as arrays, for _reading/entries/. A moment is signed, and INT64_MIN stands for none. */
#include "../layout/log/facts.h"

/* Gives each entry's first row, the row after its last, and the row that has its message. */
KERNEL(entries_find, (bytes, roles), (numbers, starts)(numbers, ends)(numbers, said)) {
    const uint8_t *roles = in->roles.at;
    for (size_t row = 0; row < in->roles.size;) {
        size_t start = row++, said = start;
        if (roles[start] == ROLE_OUTSIDE) continue;
        for (; row < in->roles.size && roles[row] != ROLE_BEGINS && roles[row] != ROLE_OUTSIDE; row++)
            if (roles[row] == ROLE_MESSAGE && roles[said] != ROLE_MESSAGE) said = row;
        PUSH(job, &out->starts, uint64_t, start);
        PUSH(job, &out->ends, uint64_t, row);
        PUSH(job, &out->said, uint64_t, said);
    }
}

/* Gives the indices of the entries that pass, from the `first` on. `times` has the earliest moment that
 * passes, the latest, and that of the entry before. One without a time counts at that of the last with one,
 * which `times` then ends with. `wanted` has a flag for each number in `cases`, or is empty if all pass. */
KERNEL(entries_choose,
       (numbers, starts)(size, first)(numbers, moments)(numbers, times)(bytes, severities)(size, severity)(numbers, cases)(bytes, wanted),
       (numbers, chosen)(numbers, time)) {
    require(job, in->times.count == 3, "the bounds are incomplete");
    int64_t low = (int64_t)in->times.at[0], high = (int64_t)in->times.at[1], time = (int64_t)in->times.at[2];
    for (size_t i = in->first; i < in->starts.count; i++) {
        size_t row = in->starts.at[i];
        require(job, row < in->severities.size && row < in->cases.count, "an entry has no row");
        if (row < in->moments.count && (int64_t)in->moments.at[row] != INT64_MIN)
            time = (int64_t)in->moments.at[row];
        if (time < low || time > high || in->severities.at[row] < in->severity) continue;
        if (!in->wanted.size || (in->cases.at[row] < in->wanted.size && in->wanted.at[in->cases.at[row]]))
            PUSH(job, &out->chosen, uint64_t, i);
    }
    PUSH(job, &out->time, int64_t, time);
}

typedef struct {
    int64_t count, first, last, severity;
} Tally;

/* Gives a Tally of the entries for no item, and then one for each item. `events` go by entry. */
KERNEL(entries_tally, (numbers, starts)(numbers, events)(size, items)(numbers, moments)(bytes, severities), (numbers, tallies)) {
    require(job, in->events.count == in->starts.count && in->items < UINT32_MAX,
            "the entries and their events differ in number");
    Tally *tallies = EXTEND(job, &out->tallies, Tally, in->items + 1);
    for (size_t i = 0; i <= in->items; i++) tallies[i] = (Tally){0, INT64_MAX, INT64_MIN, 0};
    for (size_t i = 0; i < in->starts.count; i++) {
        size_t row = in->starts.at[i];
        require(job, row < in->severities.size && row < in->moments.count, "an entry has no row");
        require(job, in->events.at[i] >> 1 <= in->items, "an item is not in the alphabet");
        Tally *tally = &tallies[in->events.at[i] >> 1];
        int64_t time = (int64_t)in->moments.at[row];
        tally->count++, tally->severity = MAX(tally->severity, in->severities.at[row]);
        if (time != INT64_MIN) tally->first = MIN(tally->first, time), tally->last = MAX(tally->last, time);
    }
}
