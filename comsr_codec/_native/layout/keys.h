/* Comparing keys by value, however a row spells them. */
#pragma once

#include "scan.h"

/* A key that is sought has a number for each character. From its lowest bits up, that holds the character's
 * bytes in the text's encoding, the one byte that may stand for it in a text that is not in that encoding
 * after all, and its code point. _layout/keys.py makes them. */
typedef Numbers Key;
enum { KEY_LONE_BYTE = 32, KEY_CODE_POINT = 40 };

typedef enum { JSON_ESCAPES, XML_REFERENCES } Escapes;

/* Returns the end of the escape at p and gives its code point, or returns NULL if there is none. */
Cursor scan_json_escape(Cursor p, Cursor end, uint32_t *code);

/* Returns how many characters of the key the spelling stands for, or SIZE_MAX if it is not their start. */
size_t key_spelled(Key key, Bytes spelling, Escapes escapes);

INLINE bool is_key(Key key, Bytes spelling, Escapes escapes) {
    return key.count && key.count <= spelling.size && key_spelled(key, spelling, escapes) == key.count;
}
