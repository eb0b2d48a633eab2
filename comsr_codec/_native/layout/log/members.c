#include "members.h"

Bytes member_at(Bytes object, Key path) {
    View view = {.text = object};
    Cursor end = end_of(object), p = skip_blanks(object.at, end);
    Cursor value = p < end ? json_find(&view, p, end, path) : NULL;
    Cursor stop = value ? json_skip_value(value, end) : NULL;
    return !stop ? (Bytes){0} : *value == '"' ? span(value + 1, stop - 1) : span(value, stop);
}

Bytes pair_value(Cursor equals, Cursor end, Cursor *stop) {
    bool quoted = is_at(equals + 1, end, "\"");
    Cursor value = equals + 1 + quoted, p = quoted ? value : skip_word(value, end, ',');
    while (quoted && p < end && *p != '"') p += 1 + (*p == '\\' && p + 1 < end);
    *stop = p + (quoted && p < end);
    return span(value, p);
}

static void append_character(Job *job, Buffer *out, uint32_t code) {
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    PUSH(job, out, uint8_t, (uint8_t)((more ? 0xFF80u >> more : 0) | code >> 6 * more));
    while (more--) PUSH(job, out, uint8_t, (uint8_t)(0x80 | (code >> 6 * more & 63)));
}

void append_unescaped(Job *job, Buffer *out, Bytes value) {
    Cursor p = value.at, end = value.at ? end_of(value) : NULL, escape;
    if (is_at(p, end, "[") && p[-1] != '"') {
        for (int digits; p < end; p += MAX(digits, 1))
            if ((digits = count_digits(p, end))) PUSH(job, out, uint8_t, (uint8_t)digits_value(0, p, digits));
        return;
    }
    while (p < end && (escape = memchr(p, '\\', (size_t)(end - p - 1)))) {
        uint32_t code;
        buffer_append(job, out, span(p, escape));
        p = scan_json_escape(escape, end, &code);
        append_character(job, out, code);
    }
    buffer_append(job, out, span(p, end));
}
