/* What every text scanner shares: blanks, line ends, and separated fields.
 *
 * The folders here serve _layout/. lines/, tables/, log/ and xes/ each find the sequences in a View of their
 * kind of text. forms/ stores rows as forms and values, and times/ reads the dates in them. */
#pragma once

#include "characters.h"

/* Where in a line one block stopped and the next starts. */
typedef enum { AT_LINE_START, IN_ODD_LINE, AFTER_ITEM, AFTER_NESTED_ITEM } Resume;

/* The text in view. A parser stops at the first line end past `target`, or sooner if a
 * line runs out of view. Only a line that fills the whole view is broken off. */
typedef struct {
    Bytes text;
    size_t preamble; /* leading bytes known to hold no sequence */
    size_t target;
    bool final;    /* nothing follows the text */
    Resume resume; /* updated, like `consumed` */
    size_t consumed;
    /* Empty, or the text as scanners should see it: see View in _layout/dialect.py. Their cursors point
     * into it. */
    Bytes masked;
} View;

INLINE Bytes view_scanned(const View *view) { return view->masked.size ? view->masked : view->text; }

/* Where the text has what a scanner saw at p. */
INLINE Cursor view_real(const View *view, Cursor p) { return view->text.at + (p - view_scanned(view).at); }

INLINE Bytes view_spelling(const View *view, Bytes scanned) {
    return (Bytes){view_real(view, scanned.at), scanned.size};
}

/* A View among the arguments of a kernel. */
#define VIEW_ARGUMENTS (bytes, text)(size, preamble)(size, target)(flag, final)(size, resume)(bytes, masked)
#define VIEW_OF(in)                                                                                          \
    ((View){in->text, in->preamble, in->target, in->final, (Resume)in->resume, 0,                            \
            in->masked.size == in->text.size ? in->masked : (Bytes){0}})

/* Chooses the scanner of a line or row. */
typedef enum { SYNTAX_SPMF, SYNTAX_SEPARATED, SYNTAX_JSON, SYNTAX_VALUES } Syntax;

INLINE bool is_line_end(uint8_t c) { return c == '\n' || c == '\r'; }

/* NUL counts: crashes and fixed-width exports leave it as padding. */
INLINE bool is_blank(uint8_t c) { return c == ' ' || c == '\t' || c == 0; }

INLINE bool at_line_end(Cursor p, Cursor end) { return p == end || is_line_end(*p); }

INLINE Cursor find_line_end(Cursor p, Cursor end) {
    while (!at_line_end(p, end)) p++;
    return p;
}

/* Returns the end of the line that holds p, as scanners see it. Both are places in the real text. */
INLINE Cursor view_line_end(const View *view, Cursor p) {
    Bytes scanned = view_scanned(view);
    return view_real(view, find_line_end(scanned.at + (p - view->text.at), scanned.at + scanned.size));
}

INLINE Cursor past_line_end(Cursor p, Cursor end) {
    return p == end ? p : p + (*p == '\r' && p + 1 < end && p[1] == '\n' ? 2 : 1);
}

INLINE Cursor skip_blanks(Cursor p, Cursor end) {
    while (p < end && is_blank(*p)) p++;
    return p;
}

/* To the next blank, line end or `also`. It looks at eight bytes at once, since
 * the length of a word is what a branch predictor cannot guess. */
INLINE Cursor skip_word(Cursor p, Cursor end, uint8_t also) {
    const uint64_t ones = 0x0101010101010101u;
    for (; end - p >= 8; p += 8) {
        uint64_t word = load_word(p), other = word ^ ones * also;
        uint64_t stops = (((word - ones * '!') & ~word) | ((other - ones) & ~other)) & ones << 7;
        if (!stops) continue;
        p += __builtin_ctzll(stops) / 8;
        if (*p == ' ') return p;
        break;
    }
    while (!at_line_end(p, end) && !is_blank(*p) && *p != also) p++;
    return p;
}

INLINE bool starts_with(Cursor p, Cursor end, const char *prefix) {
    return (size_t)(end - p) >= strlen(prefix) && !memcmp(p, prefix, strlen(prefix));
}

/* Joined files leave byte-order marks at the start of any line. */
INLINE Cursor skip_mark(Cursor p, Cursor end) { return starts_with(p, end, "\xEF\xBB\xBF") ? p + 3 : p; }

typedef struct {
    Bytes value; /* less padding and quotes; the quotes stay if they enclose doubled ones */
    Cursor stop; /* at the separator, the line end, or the end */
    bool quoted;
    bool broken;  /* opens a quote that does not close properly, so read as unquoted */
    bool ran_out; /* the search for the closing quote reached the end */
} Field;

Field scan_field(Cursor p, Cursor end, uint8_t separator, uint8_t quote);
