#include "lists.h"

enum { LARGEST_WEIGHT = 1 << 26 };

/* A weight is stored by its class. A count is only good to about its square root, so the classes
 * (1, 4, 10, 20, 34, ...) are a few times that far apart, and later a quarter of their size. */
static void make_classes(uint32_t *weights) {
    for (uint32_t i = 1, root = 0; i < WEIGHT_CLASSES; i++) {
        uint32_t below = weights[i - 1];
        while (root < 64 && (root + 1) * (root + 1) <= 10 * below) root++;
        weights[i] = MIN(below + MAX(MAX(below / 4, root), 1), LARGEST_WEIGHT);
    }
}

static uint32_t nearest_class(const uint32_t *weights, uint32_t count) {
    uint32_t i = 1;
    while (i + 1 < WEIGHT_CLASSES && 2 * count > weights[i] + weights[i + 1]) i++;
    return i;
}

Lists *lists_new(Coder *coder, Table *table, size_t widest) {
    Lists *lists = NEW(coder->job, Lists, 1);
    lists->coder = coder;
    lists->table = table;
    lists->consequents = NEW(coder->job, uint32_t, 4 * widest);
    lists->weights = lists->consequents + widest;
    lists->expected = lists->weights + widest;
    lists->history = lists->expected + widest;
    make_classes(lists->class_weights);
    buffer_reserve(coder->job, &lists->entries,
                   (MIN(coder->input.size, 1 << 16) + table->dimensions.items) * sizeof(Entry));
    PUSH(coder->job, &lists->entries, Entry, ((Entry){NO_CONSEQUENT, 0, TOTAL - 1}));
    return lists;
}

void lists_finish(Lists *lists) {
    lists->table->entries = (Entry *)lists->entries.at;
    lists->table->entry_count = COUNT(lists->entries, Entry);
    job_free(lists->consequents);
    job_free(lists);
}

/* Each entry gets one slot, and its share of the rest. */
static void add_entries(Lists *lists, size_t index, uint32_t count, uint64_t total) {
    Job *job = lists->coder->job;
    require(job, total <= UINT32_MAX && count <= LONGEST_LIST, "a rule's list is too large");
    lists->table->lists[index] = (List){(uint32_t)COUNT(lists->entries, Entry), count};
    Entry *entry = EXTEND(job, &lists->entries, Entry, count), *end = entry + count;
    uint64_t scale = count > 1 ? ((uint64_t)(TOTAL - count) << 32) / total : 0, sum = 0;
    for (uint32_t i = 0, start = 0, taken = 0; entry < end; i++) {
        taken += lists->weights[i] > 0;
        sum += lists->weights[i];
        uint32_t next = taken < count ? taken + (uint32_t)(sum * scale >> 32) : TOTAL;
        *entry = (Entry){lists->consequents[i], (uint16_t)start, (uint16_t)(next - start - 1)};
        entry += lists->weights[i] > 0;
        start = next;
    }
}

void lists_code(Lists *lists, Sort sort, size_t index, uint32_t usage) {
    uint32_t *weights = lists->weights, *expected = lists->expected, listed = 0;
    size_t cells = lists->cells, largest = 0, likeliest = 0;
    bool open = lists->table->dimensions.open;
    for (size_t i = 0; i < cells; i++) {
        bool is_last = i + 1 == cells, escape = is_last && sort < RANGE_RULE;
        bool certain = (open && (escape || sort != LARGER_RULE)) || (sort == PLAIN_RULE && !escape) ||
                       (usage && is_last && !listed);
        Chance *chance = &lists->listed[sort][escape][level_of(expected[i])][MIN(listed, 2)];
        if (!certain && !code_flag(lists->coder, chance, weights[i])) continue;
        weights[i] = MAX(weights[i], 1);
        if (!listed || weights[i] > weights[largest]) largest = i;
        if (!listed++ || expected[i] > expected[likeliest]) likeliest = i;
    }
    size_t main = SIZE_MAX;
    uint64_t sum = 0;
    for (size_t i = 0, left = listed; left; i++) {
        if (!weights[i]) continue;
        left--;
        if (usage && main == SIZE_MAX &&
            (!left || code_flag(lists->coder, &lists->main[sort][i == likeliest], i == largest))) {
            main = i;
            continue;
        }
        uint32_t above = code_within(lists->coder, &lists->classes[sort][level_of(expected[i])],
                                     nearest_class(lists->class_weights, weights[i]) - 1, WEIGHT_CLASSES - 2);
        sum += weights[i] = lists->class_weights[1 + above];
    }
    if (usage) sum += weights[main] = sum < usage ? usage - (uint32_t)sum : 1;
    add_entries(lists, index, listed, sum);
}

void lists_forget(Lists *lists) {
    for (size_t i = 0; i < lists->cells; i++) lists->history[i] = 16;
}

/* A list's weights are scaled to add up to 2^16. */
void lists_remember(Lists *lists) {
    uint64_t total = 1;
    for (size_t i = 0; i < lists->cells; i++) total += lists->weights[i];
    uint64_t scale = ((uint64_t)1 << 40) / total;
    for (size_t i = 0; i < lists->cells; i++)
        lists->history[i] += (uint32_t)(lists->weights[i] * scale >> 24) - lists->history[i] / 4;
}

void lists_expect(Lists *lists, uint64_t usage) {
    uint64_t total = 1;
    for (size_t i = 0; i < lists->cells; i++) total += lists->history[i];
    uint64_t scale = (MIN(usage, LARGEST_WEIGHT) << 32) / total;
    for (size_t i = 0; i < lists->cells; i++)
        lists->expected[i] = (uint32_t)(lists->history[i] * scale >> (32 - EXPECTED_POINT));
}
