/* The entries are fetched one by one, since gather instructions are slow on many processors. */
#include "steps.h"

#ifdef __x86_64__
#include <immintrin.h>

#include "../../support/cpu.h"

#define AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

enum { WIDTH = 8, FEW_LANES = 5 };

/* By the set of lanes that are due a word: for each lane, how many of those come before it. */
static uint8_t WORDS_BEFORE[1 << WIDTH][WIDTH];

typedef uint32_t Eight __attribute__((vector_size(32), may_alias, aligned(4)));

#define SIGNS(eight) ((uint32_t)_mm256_movemask_ps((__m256)(eight)))
#define BY_SIGN(signs, yes, no) ((Eight)_mm256_blendv_ps((__m256)(no), (__m256)(yes), (__m256)(signs)))
#define AT(array, lane) (*(Eight *)((array) + (lane)))

INLINE void note(Found *found, size_t lane, const Entry *entry) {
    found->consequents[lane] = entry->consequent;
    memcpy(&found->extents[lane], &entry->start, sizeof *found->extents);
}

INLINE const Entry *guess_of(const Steps *steps, Finder finder, const uint32_t *links, size_t lane) {
    return first_guess(finder, list_of(links[lane]), steps->slots[lane]);
}

AVX2 INLINE void find_entries(const Steps *steps, uint32_t lanes, size_t end, Found *found) {
    const Finder finder = steps->finder;
    const uint32_t *links = steps->consequents;
    if (lanes == UINT32_MAX) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < MOST_LANES; lane++)
            note(found, lane, guess_of(steps, finder, links, lane));
    } else {
        for (uint64_t left = lanes; left; left &= left - 1)
            note(found, _tzcnt_u64(left), guess_of(steps, finder, links, _tzcnt_u64(left)));
    }
    uint64_t wrong = 0;
    for (size_t lane = 0; lane < end; lane += WIDTH) {
        Eight extents = AT(found->extents, lane);
        wrong |= SIGNS((extents & 0xFFFF) + (extents >> 16) - AT(steps->slots, lane)) << lane;
    }
    for (wrong &= lanes; wrong; wrong &= wrong - 1) {
        size_t lane = _tzcnt_u64(wrong);
        note(found, lane, owner(guess_of(steps, finder, links, lane) + 1, steps->slots[lane]));
    }
}

AVX2 static uint32_t steps_by_eights(Steps *steps, uint32_t lanes) {
    if (__builtin_popcount(lanes) <= FEW_LANES) return steps_one_by_one(steps, lanes);
    Found *found = &steps->found;
    size_t end = (size_t)bit_length(lanes);
    find_entries(steps, lanes, end, found);
    uint32_t linked = 0, *consequents = steps->consequents;
    const uint16_t *words = steps->words + steps->next;
    for (size_t lane = 0; lane < end; lane += WIDTH) {
        /* A lane without a link takes an entry that has all the slots, which changes nothing. */
        Eight links = AT(consequents, lane),
              extents = BY_SIGN(links, AT(found->extents, lane), (Eight){0} + 0xFFFF0000);
        Eight frequencies = (extents >> 16) + 1, highs = AT(steps->highs, lane);
        /* The new state has 40 bits: `top` is all but its last byte, and `bottom` its last four. */
        Eight low = (highs & 255) * frequencies + AT(steps->slots, lane) - (extents & 0xFFFF);
        Eight top = (highs >> 8) * frequencies + (low >> 8), bottom = top << 8 | (low & 255);
        Eight due = (Eight)(top >> 16 == 0);
        __m256i next = _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)words));
        __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)WORDS_BEFORE[SIGNS(due)]));
        words += __builtin_popcount(SIGNS(due));
        AT(steps->highs, lane) = BY_SIGN(due, bottom, top >> 8);
        AT(steps->slots, lane) = BY_SIGN(due, _mm256_permutevar8x32_epi32(next, order), bottom & 0xFFFF);
        AT(consequents, lane) = links = BY_SIGN(links, AT(found->consequents, lane) | (links & 1), links);
        linked |= SIGNS(links) << lane;
    }
    steps->next = (size_t)(words - steps->words);
    return linked;
}

ON_LOAD(count_words_before) {
    for (unsigned due = 0; due < 1 << WIDTH; due++)
        for (int lane = 0; lane < WIDTH; lane++)
            WORDS_BEFORE[due][lane] = (uint8_t)__builtin_popcount(due & ((1u << lane) - 1));
}

Stepper *avx2_stepper(void) { return has_avx2() ? steps_by_eights : NULL; }
#else
Stepper *avx2_stepper(void) { return NULL; }
#endif
