/* What every step of a cut shares. cut_rows.c has the overview. */
#pragma once

#include "../../support/intern.h"
#include "../scan.h"
#include "forms.h"

typedef enum { CUT_LOG, CUT_JSON, CUT_XML, CUT_SEPARATED, CUT_NOTHING } CutSyntax;

/* What has been seen at one place in the forms, so that the next value there is cut alike. */
typedef struct {
    uint32_t key, uses, changes;
    uint32_t style;    /* a hash of how the last value was spelled */
    uint8_t width;     /* to which numbers were last padded with zeros */
    uint8_t hex_width; /* of the last number that was plainly hexadecimal */
    uint8_t bare;      /* see FoundTime */
    bool month_first;  /* a date was seen that cannot have its day first */
    bool capitals;     /* in hexadecimal digits */
} Site;

enum { SITE_BITS = 15, SEEN_BITS = 18, ROOT_BITS = 12 };

/* A site is unsteady once more than one value in this many is spelled unlike the one before. */
enum { STEADY_RUN = 48 };

INLINE bool is_steady(const Site *site) {
    return site->changes < 2 || STEADY_RUN * site->changes < site->uses;
}

INLINE void site_see(Site *site, uint32_t style) {
    site->changes += site->uses++ && style != site->style;
    site->style = style;
}

/* A scan that fails is tried again a few bytes on, so it must not look further than this. */
enum { REACH = 256 };

typedef struct {
    Job *job;
    CutSyntax syntax;
    uint8_t separator;
    Interner forms, strings;
    Buffer values;
    Buffer form;          /* the forms in hand, the innermost last */
    uint64_t place;       /* a hash of the literal text before this point, in all of them */
    Site *sites;          /* by place */
    uint32_t *word_forms; /* hashes of the forms that one word has had */
    int depth;
    Bytes item, label;  /* of the row */
    size_t label_place; /* in the pool, which may have the label more than once */
    bool masks;         /* whether cut_words is only to put a FIELD for each variable */
    /* For known_forms.c. */
    Buffer notes;        /* a SlotNote for each variable and string of the forms in hand */
    struct Edge **roots; /* by place */
    Buffer arena;
    size_t edges;
    struct Found *found[MAX_NESTING]; /* by depth */
} Cutter;

/* Cuts the text from p to end, adding to the form in hand. */
typedef void Cut(Cutter *cutter, Cursor p, Cursor end);

/* How a slot came about. */
typedef struct {
    size_t offset; /* among the forms in hand */
    Site *site;    /* if it is a variable */
    uint32_t style;
    uint64_t place; /* the rest is for a string */
    Bytes string;
    Cut *spell;
} SlotNote;

/* Returns the note of the slot that comes next. Those of slots that were taken back are dropped. */
SlotNote *cut_note(Cutter *cutter);

INLINE void cut_code(Cutter *cutter, int code) {
    memcpy(buffer_extend(cutter->job, &cutter->form, 2), (uint8_t[]){FIELD, (uint8_t)code}, 2);
}

INLINE void cut_value(Cutter *cutter, int code, uint64_t value) {
    cut_code(cutter, code);
    PUSH(cutter->job, &cutter->values, uint64_t, value);
}

static inline uint64_t hash_bytes(uint64_t state, Cursor p, Cursor end) {
    for (; end - p >= 8; p += 8) state = hash(state, load_word(p));
    uint64_t rest = 0;
    while (p < end) rest = rest << 8 | *p++;
    return hash(state, rest);
}

INLINE Bytes form_since(const Cutter *cutter, size_t start) {
    return (Bytes){cutter->form.at + start, cutter->form.size - start};
}

/* Text that stays in the form. */
void cut_literal(Cutter *cutter, Cursor p, Cursor end);

/* Returns the site of the value that comes next. */
Site *cut_site(Cutter *cutter);

/* Adds a form's number and then its values. Until they are renumbered, forms count as they are finished. */
void cut_form(Cutter *cutter, Cursor p, Cursor end, Cut *spell);

/* A string of the pool. If it is new, `spell` cuts it. */
void cut_string(Cutter *cutter, Cursor p, Cursor end, Cut *spell);

/* Cuts a string that has just been put in the pool, and named at that place. */
void cut_new_string(Cutter *cutter, uint64_t place, Cursor p, Cursor end, Cut *spell);
