#include "scan.h"

#include "../binding/kernel.h"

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

/* In code pages such as Shift JIS, a character's second byte can look like `|` or a backslash. This sets
 * the high bit of each byte from `lowest` up that follows one of the `leads`. */
KERNEL(mask_trail_bytes, (bytes, text)(bytes, leads)(size, lowest), (bytes, masked)) {
    bool is_lead[256] = {0};
    for (size_t i = 0; i < in->leads.size; i++) is_lead[in->leads.at[i]] = true;
    buffer_append(job, &out->masked, in->text);
    for (size_t i = 1; i < in->text.size; i++)
        if (is_lead[in->text.at[i - 1]] && in->text.at[i] >= in->lowest) out->masked.at[i++] |= 0x80;
}
