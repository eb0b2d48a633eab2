/* Reading a block's rows. read.c has envelopes.c, fields.c and framing.c add to their facts, in that order.
 * _layout/log/fields/ has the tables that they read by. */
#pragma once

#include "members.h"

/* A severity's kind: its word counts in a header, or only in capitals, or only where one must stand. */
enum { LEVEL_WORD = 1, LEVEL_CAPITALS, LEVEL_CODE };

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
