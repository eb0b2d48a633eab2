/* What is known of a row. envelopes.c, fields.c and framing.c each add to it, in that order.
 * _layout/log/fields/ has the tables that they read by. */
#pragma once

#include "../../binding/kernel.h"
#include "../json.h"
#include "../times/stamps.h"

enum { ROLE_BEGINS, ROLE_CONTINUES, ROLE_REST, ROLE_OUTSIDE, ROLE_MESSAGE };

/* What a record shows of whether it begins an entry. It has one of the first three, or some of the others.
 * A known one has the keys of an entry, or one of the listed headers. */
enum {
    SIGN_MARGIN = 1,
    SIGN_INDENT = 2,
    SIGN_TRACE = 4,
    SIGN_OBJECT = 8,
    SIGN_TIME = 16,
    SIGN_LEVEL = 32,
    SIGN_KNOWN = 64
};

/* A severity's kind: its word counts in a header, or only in capitals, or only where one must stand. */
enum { LEVEL_WORD = 1, LEVEL_CAPITALS, LEVEL_CODE };

typedef struct {
    Stamp stamp;
    uint32_t source; /* a hash of the programs and streams that its envelopes name, or 0 without any */
    uint8_t severity, role, signs;
    uint8_t place;                 /* how many words stand before its time */
    uint16_t time_start, time_end; /* in its message, if that has the time among the words of a header */
    uint8_t is_kind;               /* its message names a kind of event, and has no variables */
    uint8_t is_preface;            /* it is one of several lines of header */
} Facts;

typedef struct {
    Spellings times;
    Strings severities;
    /* The last text in which a time was sought, and what came of it: many patterns begin with one. */
    Bytes sought;
    Cursor stop;
    Stamp found;
    Bytes kind; /* as the last pattern to match has marked it */
} Vocabulary;

#define VOCABULARY_ARGUMENTS (strings, dates)(strings, clocks)(strings, time_words)(strings, severities)
#define VOCABULARY_OF(in)                                                                                    \
    ((Vocabulary){{in->dates, in->clocks, in->time_words}, .severities = in->severities})

#define NO_FACTS ((Facts){.stamp.lacks = LACKS_TIME})

/* Copies what the stages before have found, if any. */
INLINE Facts *facts_so_far(Job *job, Bytes found, size_t rows, Buffer *out) {
    require(job, !found.size || found.size == rows * sizeof(Facts), "the facts are of other rows");
    Facts *facts = EXTEND(job, out, Facts, rows);
    if (found.size) memcpy(facts, found.at, found.size);
    else
        for (size_t i = 0; i < rows; i++) facts[i] = NO_FACTS;
    return facts;
}

INLINE const Facts *facts_of(Job *job, Bytes found, size_t rows) {
    require(job, found.size >= rows * sizeof(Facts), "the facts are of other rows");
    return (const Facts *)found.at;
}

/* Appends the text with a blank for each line end. */
INLINE void append_flat(Job *job, Buffer *out, Bytes text) {
    uint8_t *at = buffer_extend(job, out, text.size);
    for (size_t i = 0; i < text.size; i++) at[i] = is_line_end(text.at[i]) ? ' ' : text.at[i];
}

INLINE Cursor end_of(Bytes text) { return text.at + text.size; }

/* Past any escape codes that set a colour. */
INLINE Cursor skip_colours(Cursor p, Cursor end) {
    while (starts_with(p, end, "\x1b[")) {
        for (p += 2; p < end && (is_digit(*p) || *p == ';');) p++;
        p += p < end;
    }
    return p;
}

INLINE void add_source(Facts *facts, Bytes name) {
    for (size_t i = 0; i < name.size; i++) facts->source = (facts->source ^ name.at[i]) * 16777619u + 1;
}

/* As stamp_read does with OR_CLOCK_OR_COUNT. */
Cursor read_any_stamp(Vocabulary *vocabulary, Cursor p, Cursor end, Stamp *stamp);

/* Matches the start of the text, as fields/patterns.py describes. Returns where the match ends and adds to
 * the facts, or returns NULL. A line that is to be joined with the next gets ROLE_REST. */
Cursor pattern_match(Vocabulary *vocabulary, Bytes pattern, Bytes text, Facts *facts);

/* Returns the value after a `key=`, less any quotes, and sets where the pair ends. */
Bytes pair_value(Cursor equals, Cursor end, Cursor *stop);

/* Returns the JSON value at the path within the object, less any quotes. Its `at` is NULL if there is none.
 */
Bytes member_at(Bytes object, Key path);

/* Appends the text of a string that member_at gave, or of an array of bytes. */
void append_unescaped(Job *job, Buffer *out, Bytes value);
