/* The search for one record's fields, which fields.c leads. */
#pragma once

#include "stages.h"

/* A key's kind. Its value is its rank, and the lowest counts. */
enum { KEY_TIME = 1, KEY_SEVERITY, KEY_MESSAGE, KEY_KIND, KEY_OUTCOME, KEY_NEST };

typedef struct {
    Vocabulary *vocabulary;
    Habits habits;
    const uint32_t *openings[LINES_LISTS];
    /* Of the record in hand. */
    Found own;
    Bytes message, kind, outcome;
    int ranks[KEY_NEST];
} Finder;

/* Takes it as the record's time, severity, message or kind, unless one of a lower rank is held. */
void take_value(Finder *finder, int kind, int rank, Bytes value);

/* Returns whether it has a member. One that is cut short gives what it has. `for_any_time` takes the first
 * time under any likely key instead. */
bool read_object(Finder *finder, Cursor p, Cursor end, int depth, bool for_any_time);

/* With `equals` after the key at p. Returns the end of the value. An outcome is kept with its blank. */
Cursor read_pair(Finder *finder, Cursor p, Cursor equals, Cursor end);

/* Goes word by word. The message is taken to have begun after a few plain words outside brackets. */
void read_header(Finder *finder, Bytes text);
