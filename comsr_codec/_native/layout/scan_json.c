/* JSON Lines: `[1, [2, 3]]`, or an object with such an array and a label. */
#include "json.h"
#include "lines.h"

/* With p in the array, at an element or (if `after`) just past one. Returns the array's end. */
static Cursor scan_array(const LineDialect *dialect, Cursor p, Cursor end, bool after, bool nested,
                         Line *line) {
    for (bool joined = nested;;) {
        p = after ? json_next(p, end, ']') : skip_blanks(p, end);
        if (!p || p == end) return NULL;
        after = *p != '[';
        if (*p == ']' && !nested) return p + 1;
        if (*p == '[' && nested) return NULL;
        if (*p == '[' || *p == ']') {
            nested = *p++ == '[';
            joined = false;
            continue;
        }
        Cursor stop = *p != '{' || dialect->syntax == SYNTAX_VALUES ? json_skip_value(p, end) : NULL;
        if (!stop) return NULL;
        line_add(line, span(p, stop), joined, nested);
        joined = nested;
        p = stop;
    }
}

/* With p at a member or the closing brace. Returns the object's end, if it has the array. */
static Cursor scan_members(const LineDialect *dialect, Cursor p, Cursor end, bool has_items, Line *line) {
    for (; p && p < end && *p != '}'; p = p ? json_next(p, end, '}') : NULL) {
        Bytes key;
        Cursor value = json_enter_member(p, end, &key);
        if (!value) return NULL;
        if (!has_items && *value == '[' && same_bytes(key, dialect->items_key)) {
            p = scan_array(dialect, value + 1, end, false, false, line);
            has_items = true;
        } else if ((p = json_skip_value(value, end)) && same_bytes(key, dialect->label_key) &&
                   *value != 'n') {
            line->label = span(value, p);
            line->place = has_items ? LABEL_LAST : LABEL_FIRST;
        }
    }
    return p && p < end && has_items ? p + 1 : NULL;
}

Cursor scan_json(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line) {
    Cursor stop = NULL;
    if (resume != AT_LINE_START) {
        stop = scan_array(dialect, p, end, true, resume == AFTER_NESTED_ITEM, line);
        if (stop) stop = scan_members(dialect, json_next(stop, end, '}'), end, true, line);
        return stop ? stop : p;
    }
    p = skip_blanks(p, end);
    if (p < end && *p == '[') stop = scan_array(dialect, p + 1, end, false, false, line);
    if (p < end && *p == '{') stop = scan_members(dialect, skip_blanks(p + 1, end), end, false, line);
    line->is_sequence = stop && json_ends_line(stop, end);
    return stop ? stop : p;
}
