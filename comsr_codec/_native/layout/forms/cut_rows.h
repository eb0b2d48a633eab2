/* Cutting rows into forms and values. Each file calls only those below it:
 *
 *   cut_rows     takes the rows in turn, and numbers the forms
 *   cut_cells    a row of JSON, XML or separated cells
 *   cut_words    running text: which words are variables
 *   cut_word     one word, into its numbers and ids
 *   cut_numbers  a variable, as a number, a time or else a string
 *   cutter       the form in hand, and the pool of strings
 *
 * None of this is format. Any cut gives the text back; a good one leaves few forms. */
#pragma once

#include "cutter.h"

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
