/* Finds the extent of JSON values within one line. NULL means malformed or cut short. */
#pragma once

#include "keys.h"

Cursor json_skip_value(Cursor p, Cursor end);

/* The same for a value that may take several lines. */
Cursor json_skip_lines(Cursor p, Cursor end);

INLINE Cursor json_skip_space(Cursor p, Cursor end) {
    while (p < end && *p <= ' ') p++;
    return p;
}

/* With p at a key, returns the start of its value. */
Cursor json_enter_member(Cursor p, Cursor end, Bytes *key);

/* With p after a value, returns the next element or member, or the `close` that ends them. */
Cursor json_next(Cursor p, Cursor end, uint8_t close);

/* A path names a member by its key or, within objects, by keys joined with dots.
 * Returns what is left of it inside the member with this key, which is nothing if it leads elsewhere. */
Key json_path_within(Key path, Bytes key);

INLINE bool json_is_key(Key path, Bytes key) { return is_key(path, key, JSON_ESCAPES); }

/* With p at an object, returns the start of the value at the path, or NULL. */
Cursor json_find(const View *view, Cursor p, Cursor end, Key path);

/* Whether only blanks follow, or the comma or bracket of an array written a value per line. */
bool json_ends_line(Cursor p, Cursor end);
