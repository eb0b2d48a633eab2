/* Cutting rows into forms and values: what the cutters of each syntax share.
 *
 * None of this is format. Any cut gives the text back; a good one leaves few forms. */
#ifndef CSR_CUTTER_H
#define CSR_CUTTER_H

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
    uint8_t bare;      /* a bit for each part of a time that was last seen without padding */
    bool month_first;  /* a date was seen that cannot have its day first */
    bool capitals;     /* in hexadecimal digits */
} Site;

enum { SITE_BITS = 15, SEEN_BITS = 18 };

/* A scan that fails is tried again a few bytes on, so it must not look further than this. */
enum { REACH = 256 };

typedef struct {
    Job *job;
    CutSyntax syntax;
    uint8_t separator;
    Interner forms, strings;
    Buffer values;
    Buffer form;      /* the forms in hand, the innermost last */
    uint64_t place;   /* a hash of the literal text before this point, in all of them */
    Site *sites;      /* by place */
    uint32_t *shapes; /* hashes of the shapes that one word has had */
    int depth;
    Bytes item, label; /* of the row */
} Cutter;

/* Cuts the text from p to end, adding to the form in hand. */
typedef void Cut(Cutter *cutter, Cursor p, Cursor end);

INLINE void cut_code(Cutter *cutter, int code) {
    memcpy(buffer_extend(cutter->job, &cutter->form, 2), (uint8_t[]){FIELD, (uint8_t)code}, 2);
}

INLINE void cut_value(Cutter *cutter, int code, uint64_t value) {
    cut_code(cutter, code);
    PUSH(cutter->job, &cutter->values, uint64_t, value);
}

/* Text that stays in the form. */
void cut_literal(Cutter *cutter, Cursor p, Cursor end);

/* Returns the site of the value that comes next. */
Site *cut_site(Cutter *cutter);

/* A string of the pool. If it is new, `spell` cuts it. */
void cut_string(Cutter *cutter, Cursor p, Cursor end, Cut *spell);

/* A variable: a number or a time if it is one and its site has them, else a string. */
void cut_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell);

/* The cuts of running text, and of a single word. */
Cut cut_words, cut_word;

INLINE bool is_hex(uint8_t c) { return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }

/* Returns the end of the IPv4 address at p, or NULL. */
Cursor scan_address(Cursor p, Cursor end);

/* Cuts a word into its numbers and ids. Returns whether it is an id or holds strings. */
bool cut_word_parts(Cutter *cutter, Cursor p, Cursor end);

/* Returns the end of the date or time of day at p, or NULL. With a site, it is cut too. */
Cursor scan_time(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* The same for a decimal number. */
Cursor scan_number(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* The cuts of a row. */
Cut cut_json, cut_xml, cut_separated;

typedef struct {
    Bytes text;
    Numbers ends;          /* of the rows */
    Numbers cases, events; /* by row, as in a table. Without events, no form names the item */
    Strings alphabet, labels;
} RowsToCut;

typedef struct {
    StringBuffer *forms;
    Buffer *values;
    Buffer *row_forms;  /* by row */
    Buffer *first_rows; /* by form */
} CutRows;

void forms_cut(Job *job, const RowsToCut *rows, CutSyntax syntax, uint8_t separator, CutRows out);

#endif
