/* Text with one event to a row: CSV, TSV, or JSON objects.
 *
 * A row is cells in a skeleton. The skeleton is the row's text with each cell replaced by MARK
 * and a code, so it holds the separators, keys and line end, and all of an odd row. */
#pragma once

#include "../keys.h"

enum { MARK = 1 };
enum { CODE_MARK, CODE_CASE, CODE_EVENT, CODE_COLUMN };
enum { MAX_COLUMNS = 250 };

/* A block ends once rows * (columns + 4) reaches this, which bounds its memory. */
enum { CELL_BUDGET = 1 << 21 };

typedef struct {
    Syntax syntax;               /* separated or JSON */
    uint8_t separator;           /* a space stands for any run of blanks */
    bool doubled;                /* it stands twice between cells, as in 1::2, and quotes mean nothing */
    int case_field, event_field; /* with a separator; -1 for none */
    Bytes case_name, event_name; /* with a separator: the header's cells, to know it when repeated */
    Key case_path, event_path;   /* in JSON */
} TableDialect;

typedef struct {
    Buffer *symbols;
    StringBuffer *alphabet, *labels, *skeletons;
    Buffer *cases;                /* by row: 1 + its sequence, or 0 if it is not an event */
    StringBuffer *columns;        /* room for MAX_COLUMNS; a cell for every row, empty where absent */
    Buffer *ends;                 /* by row: where it ends in the text */
    size_t *caseless, *eventless; /* how many rows have only the other of the two */
} ParsedTable;

/* Makes sequences of the `events`, the item of each row that has a case, in file order. */
void group_by_case(Job *job, Numbers cases, const uint32_t *events, size_t sequences, Buffer *symbols);

/* Returns the number of columns. */
size_t table_parse(Job *job, View *view, const TableDialect *dialect, ParsedTable out);
