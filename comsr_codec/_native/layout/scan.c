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
