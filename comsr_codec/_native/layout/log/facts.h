/* What is known of a row, once the stages of stages.h have read it. */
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
    static const bool LISTED[256] = {
        ['0' ... '9'] = 1, ['A' ... 'Z'] = 1, ['_'] = 1, ['a' ... 'z'] = 1, [128 ... 255] = 1};
    return LISTED[c];
}
