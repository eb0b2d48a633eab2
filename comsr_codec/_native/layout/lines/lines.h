/* Text with one sequence to a line, whatever its syntax.
 *
 * Such text is tokens (items and labels) with a gap before, between and after them. A gap
 * has a kind, given by the tokens on its two sides, and nearly always repeats the last gap
 * of its kind; only the changes are kept. Comments and odd lines are part of the next gap. */
#pragma once

#include "../keys.h"

typedef enum { NO_LABEL, LABEL_FIRST, LABEL_LAST } Place;

typedef enum { FROM_START, FROM_LABEL, FROM_ITEM, FROM_JOINED } Left;
typedef enum { TO_END, TO_LABEL, TO_ITEM, TO_OPENER, TO_JOINED, RIGHT_SIDES } Right;
enum { PLAIN_GAP = FROM_ITEM * RIGHT_SIDES + TO_ITEM, CLOSING_GAP = 4 * RIGHT_SIDES, GAP_KINDS };

INLINE int gap_kind(Left left, Right right) { return (int)left * RIGHT_SIDES + (int)right; }

INLINE Right right_side(bool joined, bool next_joined) {
    return joined ? TO_JOINED : next_joined ? TO_OPENER : TO_ITEM;
}

typedef struct {
    Syntax syntax;
    uint8_t separator;       /* between items; 0 for blanks */
    uint8_t label_separator; /* 0 if there are no labels */
    /* Which cells of the line hold them. Both are 0 if the items are all that follows the label. */
    size_t label_cell, items_cell;
    bool brackets;            /* the items stand as ['a', 'b'] */
    bool comments;            /* any line that starts with #, % or @ is a comment */
    Bytes header;             /* a line that is not a sequence wherever it stands */
    Key label_key, items_key; /* JSON paths */
    Key item_key;             /* if the items are objects, the path of what counts in each */
} LineDialect;

typedef struct {
    Cursor at;
    uint32_t size;
    bool joined, nested;
} Token;

/* What a scanner found in one line. */
typedef struct {
    Job *job;
    const View *view;
    Buffer tokens;
    Bytes label;
    Place place;
    bool is_sequence;
    bool shared;  /* another sequence follows where the scanner stopped */
    bool ran_out; /* more text could change the reading */
} Line;

INLINE void line_add(Line *line, Bytes item, bool joined, bool nested) {
    *EXTEND(line->job, &line->tokens, Token, 1) = (Token){item.at, (uint32_t)item.size, joined, nested};
}

/* Each reads one line from p and returns where it stopped: at the line end, if not sooner. */
Cursor scan_spmf(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line);
Cursor scan_separated(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line);
Cursor scan_json(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line);
