/* XES event logs: finds the traces, their events, and the rows that the text is divided into.
 *
 * It reads tags and nothing else. No entity is expanded, and a document type is passed over. */
#pragma once

#include "../keys.h"

typedef struct {
    Key case_key;
    Key event_keys;      /* a 0 stands between two. The item is their values, joined by `+` */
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
    /* Outside a trace: the last sequence is that of the events that stand in none. */
    XES_AFTER_LOOSE = XES_LABELLED,
};

typedef struct {
    Buffer *symbols;
    StringBuffer *alphabet, *labels; /* a label for every sequence, empty if it has none */
    Buffer *ends, *cases;            /* by row */
    StringBuffer *held;              /* see xes_parse */
    size_t *loose;                   /* how many sequences were begun for events outside traces */
} ParsedXes;

/* Stops between two rows once past `target`, or at the last whole tag in view. Updates `state`.
 * If it stops in an event that has had only some of its keys, it gives a string for each key, which the
 * next block takes as `held`: `+` and the value, or nothing if the key is still to come. */
void xes_parse(Job *job, View *view, const XesDialect *dialect, size_t *state, Strings held, ParsedXes out);
