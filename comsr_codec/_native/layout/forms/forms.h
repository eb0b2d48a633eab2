/* Rows of text as forms and the values that fill them. spec/rows.md is the format.
 *
 * A form is a number form (see number_forms.h) that may also hold strings. A string is an entry in one
 * pool for the whole block. Where it first occurs, it too is a form and values. So `GET /a/7 took 12 ms`
 * is the form `GET <string> took <number> ms`, a new string of the form `/a/<number>`, 7 and 12.
 * The pool starts with the block's labels.
 *
 * cut_rows.c makes forms and values of rows, and render.c the rows again. ../codes.h lists the codes. */
#pragma once

#include "number_forms.h"

enum { MAX_DECIMALS = 18, MAX_NESTING = 12, NEW_STRING = 0 };

/* A block has at most this many values, and this many bytes of forms, for each byte of its text. */
enum { VALUES_PER_BYTE = 3, FORM_BYTES_PER_BYTE = 8 };
enum { MAX_VALUES = 1 << 24 };

typedef enum {
    NO_VALUE,
    NUMBER_VALUE,
    TIME_VALUE,
    HEX_VALUE,
    STRING_VALUE,
    FORM_VALUE,
    VALUE_KINDS
} ValueKind;

INLINE ValueKind value_kind(int code) {
    if (code == CODE_STRING) return STRING_VALUE;
    if (code == CODE_TIME) return TIME_VALUE;
    if (is_code(code, CODE_HEX, 2 * MAX_HEX)) return HEX_VALUE;
    bool number = is_code(code, CODE_NUMBER, MAX_DIGITS) || is_code(code, CODE_SIGNED, MAX_DECIMALS + 1);
    return number ? NUMBER_VALUE : NO_VALUE;
}

/* A block's forms. They are stored in order of first use, with phrases left to the item of that use. */
typedef struct {
    Strings stored;
    Bytes *whole; /* those used so far, with their phrases filled in */
    size_t used;
    size_t room; /* for the bytes of those still to come */
} Forms;

Forms forms_start(Job *job, Strings stored, size_t text_size);

/* Returns a form that has been used before, or else the next one. Every FIELD in it has a code. */
Bytes forms_use(Job *job, Forms *forms, uint64_t form, Bytes item);

/* The spelling of a row's item, given what table_events says of the row. Empty if it is no event. */
INLINE Bytes item_spelling(Job *job, Strings alphabet, uint64_t event) {
    require(job, event >> 1 <= alphabet.count, "an item is not in the alphabet");
    return event >> 1 ? string_at(alphabet, (event >> 1) - 1) : (Bytes){alphabet.data, 0};
}
