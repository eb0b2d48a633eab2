#include "../json.h"
#include "facts.h"

Bytes member_at(Bytes object, Bytes path) {
    View view = {.text = object};
    Cursor end = end_of(object), p = skip_blanks(object.at, end);
    Cursor value = p < end ? json_find(&view, p, end, path) : NULL;
    Cursor stop = value ? json_skip_value(value, end) : NULL;
    return !stop ? (Bytes){0} : *value == '"' ? span(value + 1, stop - 1) : span(value, stop);
}

static uint32_t read_unit(Cursor p) {
    uint32_t unit = 0;
    for (int i = 0; i < 4; i++) unit = 16 * unit + ((p[i] + (is_digit(p[i]) ? 0 : 9)) & 15);
    return unit;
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
    for (; p < end && (escape = memchr(p, '\\', (size_t)(end - p - 1)));) {
        buffer_append(job, out, span(p, escape));
        p = escape + 2;
        if (escape[1] != 'u' || end - p < 4) {
            static const char LETTERS[] = "bfnrt";
            const char *letter = memchr(LETTERS, escape[1], sizeof LETTERS - 1);
            PUSH(job, out, uint8_t, letter ? (uint8_t)"\b\f\n\r\t"[letter - LETTERS] : escape[1]);
            continue;
        }
        uint32_t code = read_unit(p);
        p += 4;
        if (code >> 10 == 0x36 && end - p >= 6 && starts_with(p, end, "\\u") &&
            read_unit(p + 2) >> 10 == 0x37)
            code = 0x10000 + ((code & 1023) << 10 | (read_unit(p + 2) & 1023)), p += 6;
        append_character(job, out, code);
    }
    buffer_append(job, out, span(p, end));
}
