/* What is known of a row. read.c has envelopes.c, fields.c and framing.c add to it, in that order.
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

/* What one stage finds in a text. */
typedef struct {
    Stamp stamp;
    uint32_t source; /* a hash of the programs and streams that its envelopes name, or 0 without any */
    uint8_t severity, role, signs;
    uint8_t place;                 /* how many words stand before its time */
    uint16_t time_start, time_end; /* in its message, if that has the time among the words of a header */
    uint8_t is_kind;               /* its message names a kind of event, and has no variables */
    uint8_t is_preface;            /* it is one of several lines of header */
    uint8_t is_joined;             /* its record is that of several rows */
} Found;

/* Text in the rows. Or from SPILLED on, in the spill, which has what had to be unescaped or joined. */
typedef struct {
    uint32_t at, size;
} Span;

#define SPILLED 0x80000000u

typedef struct {
    Found found;
    Span record, message;
} Facts;

#define NOTHING_FOUND ((Found){.stamp.lacks = LACKS_TIME})

typedef struct {
    Spellings times;
    const Words *severities;
    /* The last text in which a time was sought, and what came of it: many patterns begin with one. */
    Bytes sought;
    Cursor stop;
    Stamp found;
    Bytes kind; /* as the last pattern to match has marked it */
} Vocabulary;

#define VOCABULARY_ARGUMENTS (strings, dates)(strings, clocks)(strings, time_words)(strings, severities)
#define VOCABULARY_OF(job, in)                                                                               \
    ((Vocabulary){{in->dates, in->clocks, .words = words_of(job, in->time_words)},                           \
                  .severities = words_of(job, in->severities)})

/* Rows while they are being read. */
typedef struct {
    Job *job;
    Bytes text;
    Buffer *spill;
    Facts *facts;
    size_t count;
    Vocabulary vocabulary;
} Reading;

/* Makes room for the span to be spilled once more, so that what is returned stays valid meanwhile. */
INLINE Bytes reading_text(Reading *reading, Span own) {
    if (own.at < SPILLED) return (Bytes){reading->text.at + own.at, own.size};
    buffer_reserve(reading->job, reading->spill, 2 * (size_t)own.size);
    return (Bytes){reading->spill->at + (own.at - SPILLED), own.size};
}

/* Of a part of the text that `whole` stands for. */
INLINE Span span_within(Span whole, Bytes text, Bytes part) {
    return (Span){whole.at + (uint32_t)(part.at - text.at), (uint32_t)part.size};
}

/* Of all that has been spilled from `start` on. */
INLINE Span spilled_since(Reading *reading, size_t start) {
    require(reading->job, reading->spill->size < SPILLED, "too much text");
    return (Span){SPILLED + (uint32_t)start, (uint32_t)(reading->spill->size - start)};
}

/* The envelope is any of the `prefixes`, or an object with the `paths`. Returns how many records had it. */
size_t take_off_envelope(Reading *reading, Strings prefixes, const Key *paths, bool ends_lines);
enum { PATH_CONTENT, PATH_TIME, PATH_SEVERITY, PATH_SOURCE, PATHS };

/* See FieldReader. `lines` has the lists of patterns. */
typedef struct {
    const Words *keys;
    Key message;
    const Strings *lines;
    size_t reach;
    bool names_kind, has_levels, has_headers;
} Habits;
enum { LINES_HEADERS, LINES_TRACES, LINES_OUTSIDE, LINES_PREFACES, LINES_LISTS };

void find_fields(Reading *reading, Habits habits);
void frame_entries(Facts *facts, size_t count, size_t openers);

/* Rows that have been read, as later kernels take them. */
typedef struct {
    Strings rows;
    Bytes spill;
    const Facts *facts;
} ReadRows;

#define READ_ROWS (strings, rows)(bytes, spill)(bytes, facts)
#define READ_ROWS_OF(job, in) read_rows_of(job, in->rows, in->spill, in->facts)

INLINE Bytes all_text(Strings rows) { return (Bytes){rows.data, rows.count ? rows.ends[rows.count - 1] : 0}; }

INLINE const Facts *facts_of(Job *job, Bytes found, size_t rows) {
    require(job, found.size >= rows * sizeof(Facts), "the facts are of other rows");
    return (const Facts *)found.at;
}

INLINE ReadRows read_rows_of(Job *job, Strings rows, Bytes spill, Bytes facts) {
    return (ReadRows){rows, spill, facts_of(job, facts, rows.count)};
}

INLINE Bytes text_of(Job *job, const ReadRows *read, Span own) {
    Bytes text = own.at < SPILLED ? all_text(read->rows) : read->spill;
    require(job, (size_t)(own.at % SPILLED) + own.size <= text.size, "the facts are of other rows");
    return (Bytes){text.at + own.at % SPILLED, own.size};
}

INLINE Cursor end_of(Bytes text) { return text.at + text.size; }

/* A letter, a digit, an underscore, or any byte that is not ASCII. */
INLINE bool is_in_word(uint8_t c) {
    return c >= 0x80 || (c < 64 ? 0x03FF000000000000u : 0x07FFFFFE87FFFFFEu) >> c % 64 & 1;
}

/* Appends the text with a blank for each line end. */
INLINE void append_flat(Job *job, Buffer *out, Bytes text) {
    uint8_t *at = buffer_extend(job, out, text.size);
    for (size_t i = 0; i < text.size; i++) at[i] = is_line_end(text.at[i]) ? ' ' : text.at[i];
}

/* Past any escape codes that set a colour. */
INLINE Cursor skip_colours(Cursor p, Cursor end) {
    while (starts_with(p, end, "\x1b[")) {
        for (p += 2; p < end && (is_digit(*p) || *p == ';');) p++;
        p += p < end;
    }
    return p;
}

INLINE void add_source(Found *found, Bytes name) {
    for (size_t i = 0; i < name.size; i++) found->source = (found->source ^ name.at[i]) * 16777619u + 1;
}

/* As stamp_read does with OR_CLOCK_OR_COUNT. */
Cursor read_any_stamp(Vocabulary *vocabulary, Cursor p, Cursor end, Stamp *stamp);

/* Matches the start of the text, as fields/patterns.py describes. Returns where the match ends and adds to
 * what was found, or returns NULL. A line that is to be joined with the next gets ROLE_REST. */
Cursor pattern_match(Vocabulary *vocabulary, Bytes pattern, Bytes text, Found *found);

/* By a text's first byte, a bit for each of the patterns that it might match. */
const uint32_t *pattern_openings(Job *job, Strings patterns);

/* Returns the value after a `key=`, less any quotes, and sets where the pair ends. */
Bytes pair_value(Cursor equals, Cursor end, Cursor *stop);

/* Returns the JSON value at the path within the object, less any quotes. Its `at` is NULL if there is none.
 */
Bytes member_at(Bytes object, Key path);

/* Whether a string that member_at gave, or an array of bytes, must be unescaped. */
INLINE bool is_escaped(Bytes value) {
    return value.size && ((*value.at == '[' && value.at[-1] != '"') || memchr(value.at, '\\', value.size));
}

void append_unescaped(Job *job, Buffer *out, Bytes value);
