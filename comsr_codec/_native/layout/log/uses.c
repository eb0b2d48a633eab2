/* Telling apart the uses of an id. _layout/log/cases/uses.py has the rule. A period is 1 + a time in some
 * unit, or 0 if the time is not known. */
#include "facts.h"

INLINE bool are_apart(uint64_t period, uint64_t other) {
    return period && other && MAX(period, other) - MIN(period, other) > 1;
}

typedef struct {
    uint64_t sequence, period; /* of a label's last row */
} Latest;

/* A row that has no time is in the period of the one before. */
static uint64_t *periods_of(Job *job, const Facts *facts, size_t count, size_t shift) {
    uint64_t *periods = NEW(job, uint64_t, count), period = 0;
    for (size_t i = 0; i < count; i++) {
        if (facts[i].found.role == ROLE_BEGINS && facts[i].found.stamp.lacks != LACKS_TIME)
            period = 1 + ((uint64_t)MAX(facts[i].found.stamp.time / SECOND_SPAN, 0) >> shift % 64);
        periods[i] = period;
    }
    return periods;
}

/* Parts the `cases` where an entry follows a silence and has an item that opens: one that is a case's first
 * at least a quarter as often, for each silence that it ends, as items are on the whole. `kept` is 1 + a case
 * that is never parted. By new sequence: its old one, its first period or 0 if it does not open, and its
 * last. */
KERNEL(log_uses, (numbers, cases)(bytes, facts)(numbers, masks)(numbers, items)(size, sequences)(size, kept)(size, shift),
       (numbers, cases)(numbers, origins)(numbers, firsts)(numbers, lasts)) {
    size_t count = in->cases.count, kinds = in->items.count;
    const Facts *facts = facts_of(job, in->facts, count);
    uint64_t *periods = periods_of(job, facts, count, in->shift), *items = NEW(job, uint64_t, count);
    uint64_t *leads = NEW(job, uint64_t, kinds + 1), *resumes = NEW(job, uint64_t, kinds + 1);
    Latest *latest = NEW(job, Latest, in->sequences + 1);
    for (size_t i = 0; i < count; i++) {
        uint64_t own = in->cases.at[i];
        items[i] = number_or_zero(in->items, number_or_zero(in->masks, i));
        require(job, own <= in->sequences && (!own || items[i] < kinds), "a row has an unknown case or item");
        if (!own || own == in->kept) continue;
        uint64_t *tally = !latest[own].sequence                       ? leads
                          : are_apart(periods[i], latest[own].period) ? resumes
                                                                      : NULL;
        if (tally) tally[items[i]]++, tally[kinds]++;
        latest[own] = (Latest){1, periods[i]};
    }
    memset(latest, 0, sizeof *latest * (in->sequences + 1));
    uint64_t *cases = EXTEND(job, &out->cases, uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t own = cases[i] = in->cases.at[i], item = items[i], period = own == in->kept ? 0 : periods[i];
        if (!own) continue;
        bool opens = facts[i].found.role == ROLE_BEGINS && leads[item] &&
                     4 * leads[item] * resumes[kinds] >= resumes[item] * leads[kinds];
        if (!latest[own].sequence || (opens && are_apart(period, latest[own].period))) {
            PUSH(job, &out->origins, uint64_t, own - 1);
            PUSH(job, &out->firsts, uint64_t, opens ? period : 0);
            PUSH(job, &out->lasts, uint64_t, 0);
            latest[own].sequence = COUNT(out->origins, uint64_t);
        }
        cases[i] = latest[own].sequence;
        ((uint64_t *)out->lasts.at)[cases[i] - 1] = latest[own].period = period;
    }
}

/* What a reader knows of each label, by its number. */
typedef struct {
    Buffer latest;
    uint64_t sequences;
} Uses;

KERNEL(uses_start, (size, first), (handle, uses)) {
    Uses *uses = out->uses = NEW(job, Uses, 1);
    uses->sequences = in->first;
}

enum { SHIFT_BITS = 6 };

/* The same period in a unit that is `coarser` by so many bits. */
INLINE uint64_t widened(uint64_t period, uint64_t coarser) {
    return period ? 1 + ((period - 1) >> coarser) : 0;
}

/* Numbers a block's sequences, given the numbers of their labels, which count from 0 as they appear. */
KERNEL(uses_number, (handle, uses)(numbers, labels)(numbers, firsts)(numbers, lasts)(size, shift)(room, room), (room, numbers)) {
    Uses *uses = in->uses;
    require(job, in->room.size == in->labels.count * sizeof(uint64_t), "the numbers do not fit");
    uint64_t *numbers = (uint64_t *)(out->numbers = in->room).at, shift = in->shift % 64;
    for (size_t i = 0; i < in->labels.count; i++) {
        if (in->labels.at[i] == COUNT(uses->latest, Latest)) PUSH(job, &uses->latest, Latest, (Latest){0});
        require(job, in->labels.at[i] < COUNT(uses->latest, Latest), "a label is numbered out of turn");
        Latest *latest = (Latest *)uses->latest.at + in->labels.at[i];
        uint64_t own = latest->period % 64, common = MAX(own, shift);
        if (!latest->sequence || are_apart(widened(number_or_zero(in->firsts, i), common - shift),
                                           widened(latest->period >> SHIFT_BITS, common - own)))
            latest->sequence = ++uses->sequences;
        latest->period = number_or_zero(in->lasts, i) << SHIFT_BITS | shift;
        numbers[i] = latest->sequence - 1;
    }
}
