/* The shortcut for what packing mostly meets: a few small rules, and a sequence without
 * itemsets that fits one word. An item's positions are then a mask, and little branches. */
#pragma once

#include "rules.h"

enum { FEW_RULES = 32, SMALL_X = 3, SMALL_Y = 2, SMALL = SMALL_X + SMALL_Y, FEW_ITEMS = 63 };

typedef struct {
    size_t count;                    /* of rules; 0 if they are too many or too large */
    uint8_t *slots;                  /* by symbol / 2: the item's mask, or 0 if no rule names it */
    uint8_t sides[FEW_RULES][SMALL]; /* slots; a short side repeats its last */
    uint64_t antecedents[FEW_RULES]; /* a bit per slot */
    /* The sequence in hand. */
    uint64_t masks[1 + FEW_ITEMS], present;
} Few;

INLINE Few *few_new(Job *job, Rules rules, size_t alphabet_size) {
    Few *few = NEW(job, Few, 1);
    few->slots = NEW(job, uint8_t, alphabet_size + 1);
    for (size_t r = 0, used = 0; r < rules.count; r++) {
        const Rule *rule = rules.at[r];
        if (r == FEW_RULES || rule->antecedent > SMALL_X || rule->consequent > SMALL_Y) return few;
        for (size_t i = 0; i < SMALL; i++) {
            size_t own = i < SMALL_X ? MIN(i, rule->antecedent - 1)
                                     : rule->antecedent + MIN(i - SMALL_X, rule->consequent - 1);
            uint8_t *slot = &few->slots[rule->items[own] + 1];
            if (!*slot && used == FEW_ITEMS) return few;
            few->sides[r][i] = *slot ? *slot : (*slot = (uint8_t)++used);
            few->antecedents[r] |= (uint64_t)(i < SMALL_X) << *slot;
        }
    }
    few->count = rules.count;
    return few;
}

/* Takes in a sequence. Returns its END, or NULL if it is not one for the shortcut. */
INLINE const uint32_t *few_load(Few *few, const uint32_t *symbol) {
    if (!few->count) return NULL;
    memset(few->masks, 0, (size_t)bit_length(few->present) * sizeof *few->masks);
    const uint8_t *slots = few->slots;
    uint32_t any = 0;
    uint64_t bit = 1, present = 0;
    for (; *symbol != END && bit; bit <<= 1, any |= *symbol++) {
        few->masks[slots[*symbol >> 1]] |= bit;
        present |= (uint64_t)1 << slots[*symbol >> 1];
    }
    few->present = present;
    return bit && !is_joined(any) ? symbol : NULL;
}

/* A bit for each rule whose antecedent is in the sequence. */
INLINE uint32_t few_begun(const Few *few) {
    uint32_t begun = 0;
    for (size_t r = few->count; r--;) begun = 2 * begun + !(few->antecedents[r] & ~few->present);
    return begun;
}

INLINE uint64_t lowest(uint64_t bits) { return bits & -bits; }

/* The positions that rule r binds among the open ones, or 0. */
INLINE uint64_t few_bind(const Few *few, int r, uint64_t open) {
    const uint8_t *side = few->sides[r];
    uint64_t a = lowest(few->masks[side[0]] & open), b = lowest(few->masks[side[1]] & open),
             c = lowest(few->masks[side[2]] & open);
    uint64_t after = open & -(MAX(MAX(a, b), c) << 1);
    uint64_t y = lowest(few->masks[side[3]] & after), z = lowest(few->masks[side[4]] & after);
    return (a | b | c | y | z) & -(uint64_t)(MIN(MIN(MIN(a, b), c), MIN(y, z)) != 0);
}

INLINE void few_tally_supports(const Few *few, uint32_t *supports, uint32_t *antecedent_supports) {
    for (uint32_t begun = few_begun(few); begun; begun &= begun - 1) {
        int r = __builtin_ctz(begun);
        supports[r] += few_bind(few, r, UINT64_MAX) != 0;
        antecedent_supports[r]++;
    }
}

INLINE void few_tally_usage(const Few *few, uint64_t *usage) {
    uint64_t open = UINT64_MAX;
    for (uint32_t begun = few_begun(few); begun;) {
        int r = __builtin_ctz(begun);
        uint64_t bound = few_bind(few, r, open);
        open &= ~bound;
        usage[r] += bound != 0;
        begun &= begun - !bound; /* a rule that bound gets another go */
    }
}
