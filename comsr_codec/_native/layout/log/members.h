/* The values in a JSON object or in `key=value` pairs. */
#pragma once

#include "facts.h"

/* Returns the value after a `key=`, less any quotes, and sets where the pair ends. */
Bytes pair_value(Cursor equals, Cursor end, Cursor *stop);

/* Returns the JSON value at the path within the object, less any quotes. Its `at` is NULL if there is none.
 */
Bytes member_at(Bytes object, Key path);

/* Whether a string that member_at gave, or an array of bytes, must be unescaped. */
INLINE bool is_escaped(Bytes value) {
    return value.size && ((*value.at == '[' && value.at[-1] != '"') || memchr(value.at, '\\', value.size));
}

void append_unescaped(Job *job, Buffer *out, Bytes value);
