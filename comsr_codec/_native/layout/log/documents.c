/* The records of a JSON document, as rows. A block begins between two, so nothing is carried over. */
#include "../json.h"
#include "rows.h"

/* A brace that is followed by a key. In a string, that quote would have a backslash. */
static Cursor find_object(Cursor p, Cursor end) {
    for (; (p = memchr(p, '{', (size_t)(end - p))); p++) {
        Cursor key = json_skip_space(p + 1, end);
        if (key == end || *key == '"') return p;
    }
    return end;
}

/* With p at a member, returns the start of the array at the path. Else sets where the members end. */
static Cursor find_array(const View *view, Cursor *p, Cursor end, Key path) {
    for (Bytes key; path.count;) {
        Cursor value = json_enter_member(*p = json_skip_space(*p, end), end, &key), found;
        if (!value || (value = json_skip_space(value, end)) == end) break;
        key = view_spelling(view, key);
        if (*value == '[' && json_is_key(path, key)) return value;
        Cursor inner = value + 1;
        if (*value == '{' && (found = find_array(view, &inner, end, json_path_within(path, key))))
            return found;
        if (!(value = json_skip_lines(value, end))) break;
        if ((*p = json_skip_space(value, end)) == end || **p != ',') break;
        ++*p;
    }
    return NULL;
}

/* Passes over what the objects around the records have before and after them. */
static Cursor find_record(const View *view, Cursor p, Cursor end, Key path) {
    while (p < end && *p != '{') {
        if (*p == '"') p = json_skip_lines(p, end) ?: p + 1;
        else if (*p++ == ':' && (p = json_skip_space(p, end)) < end) p = json_skip_lines(p, end) ?: p;
    }
    if ((p = find_object(p, end)) == end) return end;
    Cursor members = p + 1, array = find_array(view, &members, end, path);
    return array ?: p;
}

void record_rows(RowList list, Key path) {
    View *view = list.view;
    Cursor start = view_scanned(view).at, end = start + view->text.size, p = start;
    Cursor record = view->resume == IN_ODD_LINE ? find_object(p, end) : p;
    view->resume = AT_LINE_START;
    while (p < end && (p == start || (size_t)(p - start) < view->target)) {
        do record = find_record(view, record, end, path);
        while (record < end && *record == '[');
        Cursor stop = record < end ? json_skip_lines(record, end) : NULL;
        if (record > p) add_row(list, record, record);
        if (record == end || (!stop && !view->final && record > start)) return;
        if (!stop) { /* too long, or broken: it goes as far as the next object */
            if ((stop = find_object(record + 1, end)) == end && !view->final) view->resume = IN_ODD_LINE;
        } else if ((stop = json_skip_space(stop, end)) < end && *stop == ',')
            stop = json_skip_space(stop + 1, end);
        add_row(list, record, stop);
        p = record = stop;
    }
}
