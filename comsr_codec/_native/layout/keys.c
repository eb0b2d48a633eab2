#include "keys.h"

/* Reads as many digits as there are, and stops growing beyond any code point. */
static Cursor scan_code(Cursor p, Cursor end, uint32_t base, uint32_t *code) {
    for (*code = 0; p < end; p++) {
        uint32_t digit = *p <= '9' ? *p - (uint32_t)'0' : (*p | 32) >= 'a' ? (*p | 32u) - 'a' + 10 : base;
        if (digit >= base) break;
        *code = MIN(*code * base + digit, 1u << 24);
    }
    return p;
}

static bool is_unicode_escape(Cursor p, Cursor end, uint32_t *code) {
    return end - p >= 6 && starts_with(p, end, "\\u") && scan_code(p + 2, p + 6, 16, code) == p + 6;
}

Cursor scan_json_escape(Cursor p, Cursor end, uint32_t *code) {
    static const char LETTERS[] = "bfnrt", CONTROLS[] = "\b\f\n\r\t";
    if (*p != '\\' || p + 1 == end) return NULL;
    if (!is_unicode_escape(p, end, code)) {
        const char *letter = memchr(LETTERS, p[1], strlen(LETTERS));
        *code = letter ? (uint32_t)CONTROLS[letter - LETTERS] : p[1];
        return p + 2;
    }
    uint32_t low;
    if (*code >> 10 != 0xD800 >> 10 || !is_unicode_escape(p + 6, end, &low) || low >> 10 != 0xDC00 >> 10)
        return p + 6;
    *code = 0x10000 + (*code % 1024 << 10 | low % 1024);
    return p + 12;
}

/* As scan_json_escape, for XML. */
static Cursor scan_xml_reference(Cursor p, Cursor end, uint32_t *code) {
    static const char *const ENTITIES[] = {"<&lt;", ">&gt;", "&&amp;", "\"&quot;", "'&apos;"};
    if (*p == '\t' || is_line_end(*p)) return *code = ' ', past_line_end(p, end);
    if (*p != '&') return NULL;
    for (size_t i = 0; i < sizeof ENTITIES / sizeof *ENTITIES; i++)
        if (starts_with(p, end, ENTITIES[i] + 1))
            return *code = (uint32_t)ENTITIES[i][0], p + strlen(ENTITIES[i] + 1);
    if (!starts_with(p, end, "&#")) return NULL;
    bool hexadecimal = starts_with(p, end, "&#x");
    Cursor digits = p + 2 + hexadecimal, stop = scan_code(digits, end, hexadecimal ? 16 : 10, code);
    return stop > digits && stop < end && *stop == ';' && *code <= 0x10FFFF ? stop + 1 : NULL;
}

/* Returns the end of the character at p if it is this one, written as it is. */
static Cursor past_character(Cursor p, Cursor end, uint64_t character) {
    Cursor stop = p;
    uint32_t rest = (uint32_t)character;
    for (; rest && stop < end && *stop == (uint8_t)rest; rest >>= 8) stop++;
    if (stop > p && !rest) return stop;
    return *p && *p == (uint8_t)(character >> KEY_LONE_BYTE) ? p + 1 : NULL;
}

size_t key_spelled(Key key, Bytes spelling, Escapes escapes) {
    size_t count = 0;
    for (Cursor p = spelling.at, end = p + spelling.size; p < end; count++) {
        uint32_t code;
        if (count == key.count) return SIZE_MAX;
        Cursor stop = (escapes == JSON_ESCAPES ? scan_json_escape : scan_xml_reference)(p, end, &code);
        if (stop && code != key.at[count] >> KEY_CODE_POINT) return SIZE_MAX;
        if (!(p = stop ? stop : past_character(p, end, key.at[count]))) return SIZE_MAX;
    }
    return count;
}
