/* The conditions of coding rules, and the walk that finds the one rule that covers a position.
 *
 * Each last item has a 1x1 rule. A condition splits a rule in two, and the halves may be split again,
 * so the rules for one last item are the leaves of a binary tree. spec/rules.md defines it all. */
#pragma once

#include "order.h"

/* A condition asks about one fact, a byte that sums up the sequence so far. Counts stop at 255. */
enum {
    FACT_ECHO = 0,     /* the tag that followed the last time that the latest items stood in this order */
    FACT_BACK = 1,     /* seven of them: the tags from 2 to 8 places back */
    FACT_STREAK = 8,   /* how many times running that echo has been right */
    FACT_LENGTH = 16,  /* the items so far */
    FACT_ITEMSET = 17, /* those in the last itemset */
    FACT_RECENT = 16,  /* + tag: 255 if that is the last item, and 1 less for each item since */
    FACT_TIMES = 32,   /* + tag: how often that item has occurred */
    FACTS = 96,
    RECENT_TAGS = FACT_TIMES - FACT_RECENT,
    COUNTED_TAGS = FACTS - FACT_TIMES
};

/* Facts before FACT_STREAK are compared for equality, the rest for being at least the value.
 * Rules 0 to `items` are the 1x1 rules, by last id. Each split makes the next two: the half in which
 * its condition fails, and the half in which it holds. */
typedef struct {
    uint64_t rule, fact, value;
} Split;

/* A rule that is not split has a test that always holds and leads back to it, so a walk may run on. */
typedef struct {
    uint8_t fact, low, span; /* it holds if the fact is from low to low + span */
    bool is_split;
    uint32_t holding; /* the half in which it does; the other comes just before */
} Test;

enum { MOST_SPLITS = 1 << 16 };

/* Groups of facts, as bits. Only those that a forest asks about are kept up. */
enum { KEEP_TAGS = 1, KEEP_AGES = 2, KEEP_ECHO = 4 };

typedef struct {
    size_t items, rules, room;
    Test *tests; /* by rule */
    unsigned keep;
} Forest;

/* Returns the first of a rule's halves, or 0 if it is not split. */
INLINE uint32_t halves_of(const Forest *forest, size_t rule) {
    return forest->tests[rule].is_split ? forest->tests[rule].holding - 1 : 0;
}

/* Makes the 1x1 rules, with room for `splits` splits. */
Forest forest_new(Job *job, size_t items, size_t splits);
void forest_split(Job *job, Forest *forest, Split split);

typedef uint8_t Ages __attribute__((vector_size(16), may_alias));

/* All zeros is the start of a sequence. */
typedef struct {
    _Alignas(64) uint8_t facts[FACTS + 1]; /* the last counts the items that have no count */
    uint64_t backs;                        /* the last eight tags, the latest lowest */
    uint64_t hash;
    uint32_t found; /* the echo, as a slot holds it */
} Past;

/* Length and itemset rise to 255 and the rest fall to 0, as one vector. A true comparison is -1. */
INLINE void ages_take(Past *past, bool joined, size_t tag) {
    static const Ages RISING = {255, 255}, RESET[2] = {{0, 255}, {0}};
    static const uint8_t MARKS[TAGS + sizeof(Ages)] = {[TAGS] = 255};
    Ages *ages = (Ages *)(past->facts + FACT_RECENT), falling = (*ages ^ RISING) | RESET[joined], mark;
    memcpy(&mark, MARKS + TAGS - tag, sizeof mark);
    *ages = ((falling + ~(Ages)(falling == 0)) ^ RISING) | mark;
}

INLINE void count_up(uint8_t *count) {
    uint8_t own = *count;
    *count = own + (own < 255);
}

/* It comes after ages_take, since the end of a sequence clears the ages too. */
INLINE void tags_take(Past *past, size_t tag) {
    static const Ages NONE;
    if (tag == TAG_START) {
        for (size_t i = 0; i < FACTS; i += sizeof NONE) *(Ages *)(past->facts + i) = NONE;
        past->backs = 0;
        return;
    }
    past->backs = past->backs << 8 | tag;
    uint64_t backs = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? past->backs : __builtin_bswap64(past->backs);
    memcpy(past->facts, &backs, sizeof backs);
    count_up(past->facts + FACT_TIMES + MIN(tag, COUNTED_TAGS));
}

/* A slot of the echo table holds a check, a streak and a tag, from the top bits down. */
enum { ECHO_BITS = 16, STREAK_BITS = 3, LONGEST_STREAK = 7, WIDEST_SHIFT = 32 };

/* Notes what followed, and looks the next echo up. It comes after tags_take. The hash moves by `shift`
 * bits a step, so it holds the last 64 / shift items. */
INLINE void echo_take(Past *past, uint16_t *slots, int shift, uint32_t id, size_t tag) {
    enum {
        CHECK_SHIFT = 8 + STREAK_BITS,
        CHECK = 0xFFFF >> CHECK_SHIFT << CHECK_SHIFT,
        STREAK = LONGEST_STREAK << 8
    };
    uint32_t found = past->found, longer = found + ((found & STREAK) != STREAK) * 256u;
    slots[past->hash >> (64 - ECHO_BITS)] =
        (uint16_t)((uint8_t)found == tag ? longer : (found & CHECK) | tag);
    past->hash = ((past->hash << shift) + id * GOLDEN) & -(uint64_t)(id != END);
    uint32_t check = past->hash >> (64 - ECHO_BITS - 16) & CHECK;
    found = slots[past->hash >> (64 - ECHO_BITS)];
    past->found = found = (found & CHECK) == check ? found : check | TAG_NONE;
    past->facts[FACT_ECHO] = (uint8_t)found;
    past->facts[FACT_STREAK] = found >> 8 & LONGEST_STREAK;
}

INLINE size_t half_of(const Test *tests, size_t rule, const Past *past) {
    return tests[rule].holding -
           ((uint8_t)(past->facts[tests[rule].fact] - tests[rule].low) > tests[rule].span);
}
