/* The stored models of rows, which `fast` uses. spec/stored-rows.md is the format, and uses the same words.
 *
 * The row model of ../rows/ learns as it goes, and pays for that at every value. Here the encoder looks at
 * all the values first, and stores a model for each column: a few guesses, and a route for the values that
 * they miss. So a decoder takes one rANS step for a value, looks up its bucket, and adds some raw bits to a
 * guess.
 *
 *   models    the guesses, the buckets, and how they are stored
 *   columns   which column and family a value belongs to
 *   switches  which sequence a row is an event of
 *   decode    strings and then rows, back to forms and values
 *
 * The rest is the encoder, and is not format:
 *
 *   encode    forms and values, laid out on a `sheet` of strings and one of rows
 *   guesses   every guess at a family's values
 *   choose    the models of its columns, by description length
 *   buckets   the buckets of one route */
#pragma once

#include "../rules/ans.h"
#include "../rules/chances.h"

typedef enum {
    ZERO,
    COLUMN_LAST,
    FAMILY_LAST,
    LABEL, /* the row's, as a string */
    NEXT,  /* the next string of the family's group, or the next form */
    /* The rest are made only for a family that asks. These recall what it held when something last stood as
       now. */
    BY_LABEL,
    BY_PREVIOUS,
    BY_STRING,
    BY_FAMILY_LAST,
    /* These come from another family. */
    LINK_LAST,
    NEIGHBOUR_LAST,
    LINK_BY_LABEL,
    GUESSES,
    RECALLS = LINK_LAST - BY_LABEL,
    ALWAYS_MADE = (1 << BY_LABEL) - 1,
    RECALLED = ((1 << RECALLS) - 1) << BY_LABEL,
    LINKED = 1 << LINK_LAST | 1 << LINK_BY_LABEL,
} Guess;

/* Of one stream, and for the first two, of one model and one family. */
enum {
    MOST_OWN_BUCKETS = 1 << 15,
    MOST_MEMORY_BITS = 14,
    MOST_FAMILIES = 1 << 17,
    MOST_COLUMNS = 1 << 20,
    MOST_BUCKETS = 1 << 19,
    MOST_MEMORIES = 1 << 21,
};

/* An encoder that passes a limit has to store the rows in another way, so its fault is FAULT_BUDGET. */
INLINE void within_limit(Job *job, Fault fault, size_t count, size_t most) {
    if (count > most) job_fail(job, fault, "the stored models are too large");
}

/* Its values are guess + (least + so many raw bits) * unit. It owns the slots from `start` to `start + span`.
 */
typedef struct {
    uint64_t least;
    uint16_t start, span;
    uint16_t root; /* of its weight */
    uint8_t guess, bits;
} Bucket;

typedef struct {
    uint32_t count, exact;
    uint64_t unit;
    uint16_t *firsts; /* the decoder's: by slot >> shift, the first bucket that may own it */
    int shift;
    Bucket buckets[]; /* the `exact` ones, of guesses that are right, and then those of the route */
} Model;

typedef struct {
    uint64_t key, value;
} Memory;

typedef struct Family {
    uint64_t last, next;
    uint32_t made; /* a bit for each guess */
    int bits;      /* of the size of each table of memories */
    bool has_group;
    uint32_t link, neighbour;
    Model *shared; /* by its columns that have no model of their own */
    Memory *memories[RECALLS];
} Family;

INLINE size_t memory_place(Guess guess, uint64_t key, int bits) {
    return (guess == BY_LABEL ? key : key * GOLDEN >> (64 - MOST_MEMORY_BITS)) & (((size_t)1 << bits) - 1);
}

INLINE uint64_t recall(const Memory *memory, uint64_t key, uint64_t otherwise) {
    uint64_t value = memory->value;
    __asm__("" : "+r"(value)); /* keeps the compiler from making a branch */
    return memory->key == key ? value : otherwise;
}

/* Signed, and rounding down. */
INLINE uint64_t shifted(uint64_t offset, int bits) { return (uint64_t)((int64_t)offset >> bits); }

Model *model_new(Job *job, Buffer *arena, size_t exact, size_t routed);

/* Gives each bucket its slots, by its weight. */
void model_share_slots(Model *model);

/* What a stream begins with. */
typedef struct {
    size_t families, first_group, first_form;
} Outset;

/* Codes a stream's families and models, in either direction. */
typedef struct {
    Coder coder;
    Buffer arena;
    size_t buckets, memories; /* so far */
    Chance asks[GUESSES], has_group, is_own[2];
    Chances outset, memory_bits, links, exact, guess[2], exact_root[2], count, route, unit, bits[2], gap[2],
        root[2];
    bool was_own;
} ModelCoder;

Family *code_families(ModelCoder *coder, Outset *outset, Family *families);

/* Codes whether a column has a model of its own, and its model unless that has been coded. A decoder passes
 * NULL. */
Model *code_column(ModelCoder *coder, Family *family, Model *model, bool is_own);
