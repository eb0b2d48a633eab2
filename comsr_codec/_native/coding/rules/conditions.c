#include "conditions.h"

static void add_rules(Forest *forest, size_t count) {
    for (; count--; forest->rules++)
        forest->tests[forest->rules] = (Test){0, 0, 255, false, (uint32_t)forest->rules};
}

Forest forest_new(Job *job, size_t items, size_t splits) {
    require(job, items <= MOST_ITEMS && splits <= MOST_SPLITS, "too many items or rules");
    Forest forest = {.items = items, .room = items + 1 + 2 * splits};
    forest.tests = NEW(job, Test, forest.room);
    add_rules(&forest, items + 1);
    return forest;
}

static bool is_valid(Split split, size_t items) {
    size_t tags = MIN(FIRST_TAG + items, TAG_RARE);
    if (split.fact < FACT_STREAK)
        return split.value < tags && (split.fact == FACT_ECHO || split.value != TAG_NONE);
    if (!split.value || split.value > 255 || split.fact >= FACTS) return false;
    if (split.fact <= FACT_ITEMSET) return split.fact == FACT_STREAK || split.fact >= FACT_LENGTH;
    size_t tag = split.fact - (split.fact < FACT_TIMES ? FACT_RECENT : FACT_TIMES);
    return tag >= FIRST_TAG && tag < tags;
}

void forest_split(Job *job, Forest *forest, Split split) {
    require(job, split.rule < forest->rules && !halves_of(forest, split.rule), "no such rule to split");
    require(job, forest->rules < forest->room, "a rule table is larger than it says");
    require(job, is_valid(split, forest->items), "a rule has a condition that does not exist");
    uint8_t span = split.fact < FACT_STREAK ? 0 : (uint8_t)(255 - split.value);
    forest->tests[split.rule] =
        (Test){(uint8_t)split.fact, (uint8_t)split.value, span, true, (uint32_t)forest->rules + 1};
    add_rules(forest, 2);
    forest->keep |= KEEP_TAGS;
    if (split.fact == FACT_ECHO || split.fact == FACT_STREAK) forest->keep |= KEEP_ECHO;
    if (split.fact > FACT_LENGTH && split.fact < FACT_TIMES) forest->keep |= KEEP_AGES;
}
