/* Dividing a log into rows. What comes before the first is a row too, which is no event. */
#pragma once

#include "../keys.h"

/* A row's end goes to `ends`, and its text to `rows`, where that of a row that is no event is empty. */
typedef struct {
    Job *job;
    View *view;
    Buffer *ends;
    StringBuffer *rows;
} RowList;

/* Both places are as scanners see them. */
INLINE void add_row(RowList list, Cursor event, Cursor end) {
    list.view->consumed = (size_t)(end - view_scanned(list.view).at);
    PUSH(list.job, list.ends, uint64_t, list.view->consumed);
    strings_push(list.job, list.rows, view_spelling(list.view, span(event, end)));
}

Cursor past_empty_lines(Cursor p, Cursor end);

/* A row is a line that is not blank, with the blank ones after it. */
void line_rows(RowList list);

/* A row is an object, with the comma and blanks after it. The objects stand by themselves, in an array, or in
 * an array at the `path` of another object. */
void record_rows(RowList list, Key path);
