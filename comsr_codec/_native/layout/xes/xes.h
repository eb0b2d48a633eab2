/* XES event logs: finds the traces, their events, and the rows that the text is divided into.
 *
 * It reads tags and nothing else. No entity is expanded, and a document type is passed over. */
#pragma once

#include "../scan.h"

typedef struct {
    Bytes case_key, event_key;
    bool case_in_events; /* the case is an attribute of each event, and traces do not count */
} XesDialect;

/* Where in the document a block stopped: these flags, plus XES_NESTED for each open attribute. */
enum {
    XES_IN_TRACE = 1,
    XES_LABELLED = 2, /* the trace has had its label */
    XES_IN_EVENT = 4,
    XES_NAMED = 8, /* the event has had its item */
    XES_IN_COMMENT = 16,
    XES_IN_DATA = 32, /* in a CDATA section */
    XES_NESTED = 64,
};

typedef struct {
    Buffer *symbols;
    StringBuffer *alphabet, *labels; /* a label for every sequence, empty if it has none */
    Buffer *ends, *cases;            /* by row */
} ParsedXes;

/* Stops between two rows once past `target`, or at the last whole tag in view. Updates `state`. */
void xes_parse(Job *job, View *view, const XesDialect *dialect, size_t *state, ParsedXes out);
