/* The records of a JSON document, as rows. A block begins between two, so nothing is carried over. */
#include "../json.h"
#include "rows.h"

typedef struct {
    const View *view;
    Cursor start, end;
    size_t wasted; /* bytes that were searched for the ends of values which had none */
} Document;

/* Returns NULL if the value has no end. After several such, the search goes less far, so that all of them
 * together take linear time. */
static Cursor skip_value(Document *document, Cursor p) {
    size_t allowed = 4 * (size_t)(document->end - document->start) + 16 * (size_t)(p - document->start);
    size_t reach = MIN((allowed - MIN(allowed, document->wasted)) / 2, (size_t)(document->end - p));
    Cursor stop = reach ? json_skip_lines(p, p + reach) : NULL;
    document->wasted += stop ? 0 : reach;
    return stop;
}

/* A brace that is followed by a key. In a string, that quote would have a backslash. */
static Cursor find_object(Cursor p, Cursor end) {
    for (; (p = memchr(p, '{', (size_t)(end - p))); p++) {
        Cursor key = json_skip_space(p + 1, end);
        if (key == end || *key == '"') return p;
    }
    return end;
}

/* With p at a member, returns the start of the array at the path. Else sets where the members end. */
static Cursor find_array(Document *document, Cursor *p, Key path) {
    Cursor end = document->end;
    for (Bytes key; path.count;) {
        Cursor value = json_enter_member(*p = json_skip_space(*p, end), end, &key), found;
        if (!value || (value = json_skip_space(value, end)) == end) break;
        key = view_spelling(document->view, key);
        if (*value == '[' && json_is_key(path, key)) return value;
        Cursor inner = value + 1;
        if (*value == '{' && (found = find_array(document, &inner, json_path_within(path, key))))
            return found;
        if (!(value = skip_value(document, value))) break;
        if ((*p = json_skip_space(value, end)) == end || **p != ',') break;
        ++*p;
    }
    return NULL;
}

/* Passes over what the objects around the records have before and after them. */
static Cursor find_record(Document *document, Cursor p, Key path) {
    Cursor end = document->end;
    while (p < end && *p != '{') {
        if (*p == '"') p = skip_value(document, p) ?: p + 1;
        else if (*p++ == ':' && (p = json_skip_space(p, end)) < end) p = skip_value(document, p) ?: p;
    }
    if ((p = find_object(p, end)) == end) return end;
    Cursor members = p + 1, array = find_array(document, &members, path);
    return array ?: p;
}

void record_rows(RowList list, Key path) {
    View *view = list.view;
    Cursor start = view_scanned(view).at, end = start + view->text.size, p = start;
    Cursor record = view->resume == IN_ODD_LINE ? find_object(p, end) : p;
    Document document = {view, start, end, 0};
    view->resume = AT_LINE_START;
    while (p < end && (p == start || (size_t)(p - start) < view->target)) {
        do record = find_record(&document, record, path);
        while (record < end && *record == '[');
        Cursor stop = record < end ? skip_value(&document, record) : NULL;
        if (record > p) add_row(list, record, record);
        bool may_fit_next_block = !view->final && (size_t)(record - start) > view->target / 2;
        if (record == end || (!stop && may_fit_next_block)) return;
        if (!stop) { /* too long, or broken: it goes as far as the next object */
            if ((stop = find_object(record + 1, end)) == end && !view->final) view->resume = IN_ODD_LINE;
        } else if ((stop = json_skip_space(stop, end)) < end && *stop == ',')
            stop = json_skip_space(stop + 1, end);
        add_row(list, record, stop);
        p = record = stop;
    }
}
