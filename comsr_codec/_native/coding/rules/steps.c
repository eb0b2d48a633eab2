#include "steps.h"

uint32_t steps_one_by_one(Steps *steps, uint32_t lanes) {
    const Finder finder = steps->finder;
    uint32_t *consequents = steps->consequents, linked = 0;
    size_t next = steps->next;
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        uint64_t state = (uint64_t)steps->highs[lane] << PRECISION | steps->slots[lane];
        const Entry *entry =
            owner(first_guess(finder, list_of(consequents[lane]), steps->slots[lane]), steps->slots[lane]);
        state = ans_take(state, steps->words, &next, entry);
        steps->highs[lane] = (uint32_t)(state >> PRECISION);
        steps->slots[lane] = (uint16_t)state;
        consequents[lane] = entry->consequent | is_joined(consequents[lane]);
        linked |= consequents[lane] / LINK << lane;
    }
    steps->next = next;
    return linked;
}
