#include "rows.h"

Cursor past_empty_lines(Cursor p, Cursor end) {
    for (Cursor next; p < end; p = next + (next < end))
        if (!at_line_end(next = skip_blanks(skip_mark(p, end), end), end)) break;
    return p;
}

static Cursor long_line_end(Cursor p, Cursor end, Cursor *line_feed) {
    if (*line_feed < p && !(*line_feed = memchr(p, '\n', (size_t)(end - p)))) *line_feed = end;
    Cursor carriage_return = memchr(p, '\r', (size_t)(*line_feed - p));
    return carriage_return ? carriage_return : *line_feed;
}

void line_rows(RowList list) {
    View *view = list.view;
    Cursor start = view_scanned(view).at, end = start + view->text.size,
           line_feed = find_line_end(start, end);
    while (line_feed < end && *line_feed != '\n') line_feed++;
    Cursor p = view->resume == IN_ODD_LINE ? long_line_end(start, end, &line_feed) : start;
    if (p < end || view->final) view->resume = AT_LINE_START;
    Cursor first = past_empty_lines(p, end);
    if ((p = first) > start) add_row(list, p, p);
    while (p < end && (p == start || (size_t)(p - start) < view->target)) {
        Cursor stop = long_line_end(p, end, &line_feed), next = past_empty_lines(stop, end);
        if (stop == end && !view->final) {
            if (p > start) break;
            view->resume = IN_ODD_LINE;
        }
        while (p < stop && !*p) p++;
        add_row(list, skip_mark(p, stop), next);
        p = next;
    }
}
