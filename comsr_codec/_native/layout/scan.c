#include "scan.h"

static Cursor skip_padding(Cursor p, Cursor end, uint8_t separator) {
    while (p < end && is_blank(*p) && *p != separator) p++;
    return p;
}

Field scan_field(Cursor p, Cursor end, uint8_t separator, uint8_t quote) {
    Field field = {0};
    p = skip_padding(p, end, separator);
    if (p < end && *p == quote) {
        Cursor close = p + 1;
        bool doubled = false;
        while ((close = memchr(close, quote, (size_t)(end - close))) && close + 1 < end &&
               close[1] == quote) {
            close += 2;
            doubled = true;
        }
        field.stop = close ? skip_padding(close + 1, end, separator) : end;
        field.ran_out = field.stop == end;
        if (close && (at_line_end(field.stop, end) || *field.stop == separator)) {
            field.value = doubled ? span(p, close + 1) : span(p + 1, close);
            field.quoted = true;
            return field;
        }
        field.broken = true;
    }
    Cursor stop = p;
    while (!at_line_end(stop, end) && *stop != separator) stop++;
    field.stop = stop;
    while (stop > p && is_blank(stop[-1])) stop--;
    field.value = span(p, stop);
    return field;
}

void mask_trail_bytes(Job *job, Bytes text, Bytes leads, uint8_t lowest, Buffer *out) {
    bool is_lead[256] = {0};
    for (size_t i = 0; i < leads.size; i++) is_lead[leads.at[i]] = true;
    buffer_append(job, out, text);
    for (size_t i = 1; i < text.size; i++)
        if (is_lead[text.at[i - 1]] && text.at[i] >= lowest) out->at[i++] |= 0x80;
}
