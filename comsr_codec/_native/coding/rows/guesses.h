/* What the row model remembers, and the guesses at a value that it makes from that.
 *
 * A column is one slot of one form, within the column that holds that form. A family is all the
 * columns whose slots follow the same words, such as every `user=` in a log. */
#pragma once

#include "../../layout/forms/forms.h"
#include "chooser.h"

/* The first few guesses are recalled: what the family held when something else last stood as it does now. */
typedef enum {
    BY_CASE,            /* that something is the row's case */
    BY_PREVIOUS,        /* the value before this one */
    BY_BEFORE_PREVIOUS, /* the value before that */
    BY_STRING,          /* the last string */
    BY_RUN_UP,          /* the family's last two values */
    RECALLED,
    COLUMN_LAST = RECALLED,
    FAMILY_LAST,
    LINK_LAST,    /* the last value of the family that the column is linked to */
    LINK_BY_CASE, /* the same, within the row's case */
    EXPECTED,     /* for a string, the row's label; for a number, the column's last step once more */
    LATEST,       /* the last value of this kind; for a string or a form, the newest */
    GUESSES,
} Guess;

enum { MOST_COLUMNS = 1 << 16, TRAIL_SIZE = 1 << 12 };

/* A guess's run is how many times in a row it has been right, up to this. */
enum { LONGEST_RUN = 3 };

typedef struct Column Column;

typedef struct {
    uint64_t key, last, before_last;
    Column *latest; /* the column of the last value */
    Buffer routed;  /* the values that had to be spelled out, in order */
    uint64_t index; /* among those, of the last one picked */
    uint32_t picks; /* how many were picked; only the encoder counts */
} Family;

struct Column {
    uint64_t key, last, step;
    uint64_t distance; /* the last that a route gave */
    Family *link;
    uint32_t uses;
    uint32_t outcomes;         /* of its last values, two bits each */
    uint8_t route, unit;       /* the last ones taken */
    uint8_t favourite, streak; /* a guess, and how many times running it was right at the first try */
    BitModel steadiness;       /* whether it is right again, once the streak is long */
    uint16_t trust[GUESSES][LONGEST_RUN + 1]; /* the probability that a guess is right, by its run */
    struct RouteCosts *costs;                 /* the encoder's */
};

/* Columns or families by key. Each begins with its key. Once it is full, a new key shares an old one. */
typedef struct {
    uint8_t *members;
    size_t size, count, most;
    uint32_t *table; /* 1 + a member's number */
    int shift;
} Registry;

static Registry registry_new(Job *job, size_t values, size_t size) {
    size_t most = MIN(values + 1, MOST_COLUMNS);
    int bits = bit_length(2 * most - 1);
    return (Registry){job_alloc(job, most, size), size, 0, most, NEW_TABLE(job, uint32_t, bits), 64 - bits};
}

INLINE void *registry_find(Registry *known, uint64_t key) {
    size_t at = key >> known->shift;
    for (; known->table[at]; at = (at + 1) & (UINT64_MAX >> known->shift)) {
        uint64_t *member = (uint64_t *)(known->members + (known->table[at] - 1) * known->size);
        if (*member == key) return member;
    }
    if (known->count == known->most) return known->members + key % known->most * known->size;
    known->table[at] = (uint32_t)++known->count;
    return memcpy(known->members + (known->count - 1) * known->size, &key, sizeof key);
}

typedef struct {
    uint64_t value;
    uint32_t check, run; /* 1 + the run; 0 if unused */
} Recollection;

typedef struct {
    Family *family;
    ValueKind kind;
} TrailEntry;

typedef struct {
    Registry columns, families;
    Recollection *recollections;
    int shift;
    TrailEntry trail[TRAIL_SIZE]; /* of the last values */
    size_t coded;
    uint64_t latest[VALUE_KINDS];
    uint64_t previous, before_previous, string;
    uint64_t steps[2]; /* the last two by which any number moved */
    uint32_t outcomes;
    /* Of the row: its case, the label to expect, its item, and that with the item of the row before. */
    uint64_t row_case, label, item, item_pair;
} RowMemory;

/* One value to be coded. */
typedef struct {
    Column *column;
    Family *family;
    ValueKind kind;
    int hex_digits;
    uint32_t made; /* a bit for each guess that could be made */
    uint64_t guesses[GUESSES];
    uint8_t runs[GUESSES];
    uint64_t keys[RECALLED];
} Slot;

/* Strings and forms are coded as their numbers. */
INLINE bool is_numbered(const Slot *slot) { return slot->kind >= STRING_VALUE; }

INLINE const TrailEntry *trail_back(const RowMemory *memory, size_t back) {
    return &memory->trail[(memory->coded - back) % TRAIL_SIZE];
}

INLINE uint64_t recall_key(const RowMemory *memory, const Family *family, Guess guess) {
    const uint64_t contexts[RECALLED] = {memory->row_case, memory->previous, memory->before_previous,
                                         memory->string, hash3(0, family->last, family->before_last)};
    return hash(family->key + (uint64_t)guess * GOLDEN, contexts[guess]);
}

INLINE Recollection *recollection_at(const RowMemory *memory, uint64_t key) {
    return &memory->recollections[key >> memory->shift];
}

INLINE void remember(RowMemory *memory, uint64_t key, uint64_t value, uint32_t run) {
    *recollection_at(memory, key) = (Recollection){value, (uint32_t)key, 1 + run};
}

/* A guess that cannot be made stands at the family's last value, where a route can still start. */
INLINE void slot_offer(Slot *slot, Guess guess, bool made, uint64_t value, uint32_t run) {
    slot->guesses[guess] = made ? value : slot->family->last;
    slot->runs[guess] = (uint8_t)(made ? run : 0);
    slot->made |= (uint32_t)made << guess;
}

INLINE void slot_recall(const RowMemory *memory, Slot *slot, Guess guess, uint64_t key) {
    const Recollection *found = recollection_at(memory, key);
    slot_offer(slot, guess, (found->run != 0) & (found->check == (uint32_t)key), found->value,
               found->run - 1);
}

INLINE void slot_guess(const RowMemory *memory, Slot *slot, Guess guess) {
    const Column *column = slot->column;
    const Family *family = slot->family, *link = column->link;
    if (guess < RECALLED)
        slot_recall(memory, slot, guess, slot->keys[guess] = recall_key(memory, family, guess));
    else if (guess == COLUMN_LAST) slot_offer(slot, guess, column->uses, column->last, column->step == 0);
    else if (guess == FAMILY_LAST)
        slot_offer(slot, guess, family->latest, family->last, family->last == family->before_last);
    else if (guess == LATEST) slot_offer(slot, guess, true, memory->latest[slot->kind], 0);
    else if (guess == EXPECTED && is_numbered(slot))
        slot_offer(slot, guess, slot->kind == STRING_VALUE, memory->label, 0);
    else if (guess == EXPECTED) slot_offer(slot, guess, column->uses, column->last + column->step, 0);
    else if (!link) slot_offer(slot, guess, false, 0, 0);
    else if (guess == LINK_LAST) slot_offer(slot, guess, true, link->last, 0);
    else slot_recall(memory, slot, guess, recall_key(memory, link, BY_CASE));
}

/* A bit for each guess, made or not, that is this value. */
INLINE uint32_t guesses_of(const Slot *slot, uint64_t value) {
    uint32_t agreeing = 0;
    UNROLLED for (Guess guess = 0; guess < GUESSES; guess++)
        agreeing |= (uint32_t)(slot->guesses[guess] == value) << guess;
    return agreeing;
}

/* A new column takes after the latest of its family. With none, it trusts a guess by its run. */
static void column_start(Column *column, const Column *relative) {
    for (Guess guess = 0; guess < GUESSES; guess++)
        for (int run = 0; run <= LONGEST_RUN; run++)
            column->trust[guess][run] =
                relative ? relative->trust[guess][run] : (uint16_t)((2 + run) * (CERTAIN / 8));
    if (relative)
        column->link = relative->link, column->route = relative->route, column->unit = relative->unit;
}

/* What is learnt from a value for which all the guesses were tried out. A young column learns faster. */
INLINE void memory_learn(RowMemory *memory, const Slot *slot, uint64_t value) {
    Column *column = slot->column;
    int shift = column->uses < 8 ? 2 : column->uses < 64 ? 3 : 5;
    uint32_t right = slot->made & guesses_of(slot, value);
    for (uint32_t made = slot->made; made; made &= made - 1) {
        int guess = __builtin_ctz(made);
        adapt(&column->trust[guess][slot->runs[guess]], right >> guess & 1, shift);
    }
    UNROLLED for (Guess guess = 0; guess < RECALLED; guess++)
        remember(memory, slot->keys[guess], value,
                 (right >> guess & 1) * MIN(slot->runs[guess] + 1u, LONGEST_RUN));
}

/* What is kept of every value. */
INLINE void memory_keep(RowMemory *memory, const Slot *slot, uint64_t value) {
    Column *column = slot->column;
    Family *family = slot->family;
    column->step = column->uses++ ? value - column->last : 0;
    column->last = value;
    if (!is_numbered(slot)) {
        memory->latest[slot->kind] = value;
        if (column->step) memory->steps[1] = memory->steps[0], memory->steps[0] = column->step;
    }
    family->before_last = family->last;
    family->last = value;
    family->latest = column;
    memory->trail[memory->coded++ % TRAIL_SIZE] = (TrailEntry){family, slot->kind};
}
