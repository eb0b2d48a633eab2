/* JSON Lines: `[1, [2, 3]]`, or an object with such an array and a label. */
#include "../json.h"
#include "lines.h"

/* Takes the item that an object in the array holds, if it holds one. Returns the object's end. */
static Cursor scan_object(const LineDialect *dialect, Cursor p, Cursor end, Line *line) {
    Cursor value = json_find(line->view, p, end, dialect->item_key);
    Cursor stop = value && *value != 'n' ? json_skip_value(value, end) : NULL;
    if (stop) line_add(line, span(value, stop), false, true);
    return json_skip_value(p, end);
}

/* With p just past such an item, returns the end of the array's element that holds it. */
static Cursor leave_object(Cursor p, Cursor end) {
    for (Bytes key; p && (p = json_next(p, end, '}'));) {
        if (*p == '}') {
            Cursor next = json_next(++p, end, ']');
            if (next && *next != '"') return p;
        } else if ((p = json_enter_member(p, end, &key))) {
            p = json_skip_value(p, end);
        }
    }
    return NULL;
}

/* The common case in a loop of its own: lone numbers, each with a comma and a space after it. */
INLINE Cursor scan_numbers(Cursor p, Cursor end, Line *line) {
    for (Cursor stop = p;; p = stop += 2) {
        while (stop < end && *stop >= '0' && *stop <= '9') stop++;
        if (stop == p || end - stop < 3 || stop[0] != ',' || stop[1] != ' ' || stop[2] < '0' || stop[2] > '9')
            return p;
        line_add(line, span(p, stop), false, false);
    }
}

/* With p in the array, at an element or (if `after`) just past one. Returns the array's end. */
static Cursor scan_array(const LineDialect *dialect, Cursor p, Cursor end, bool after, bool nested,
                         Line *line) {
    for (bool joined = nested;;) {
        p = after ? json_next(p, end, ']') : skip_blanks(p, end);
        if (!p || p == end) return NULL;
        if (!nested) p = scan_numbers(p, end, line);
        after = *p != '[';
        if (*p == ']' && !nested) return p + 1;
        if (*p == '[' && (nested || dialect->item_key.count)) return NULL;
        if (*p == '{' && dialect->item_key.count) {
            if (!(p = scan_object(dialect, p, end, line))) return NULL;
            continue;
        }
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

/* The paths of the label and the array, from the object in hand. */
typedef struct {
    Key label, items;
} Paths;

/* With p at a member or the closing brace. Returns the object's end. */
static Cursor scan_members(const LineDialect *dialect, Paths paths, Cursor p, Cursor end, bool *has_items,
                           Line *line) {
    for (; p && p < end && *p != '}'; p = p ? json_next(p, end, '}') : NULL) {
        Bytes key;
        Cursor value = json_enter_member(p, end, &key);
        if (!value) return NULL;
        key = view_spelling(line->view, key);
        Paths within = {json_path_within(paths.label, key), json_path_within(paths.items, key)};
        if (!*has_items && *value == '[' && json_is_key(paths.items, key)) {
            p = scan_array(dialect, value + 1, end, false, false, line);
            *has_items = true;
        } else if (*value == '{' && (within.label.count || within.items.count)) {
            p = scan_members(dialect, within, skip_blanks(value + 1, end), end, has_items, line);
        } else if ((p = json_skip_value(value, end)) && json_is_key(paths.label, key) && *value != 'n') {
            line->label = span(value, p);
            line->place = *has_items ? LABEL_LAST : LABEL_FIRST;
        }
    }
    return p && p < end ? p + 1 : NULL;
}

Cursor scan_json(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line) {
    Paths paths = {dialect->label_key, dialect->items_key};
    Cursor stop = NULL;
    bool has_items = true;
    if (resume != AT_LINE_START) {
        bool in_object = resume == AFTER_NESTED_ITEM && dialect->item_key.count;
        stop = in_object ? leave_object(p, end) : p;
        if (stop)
            stop = scan_array(dialect, stop, end, true, resume == AFTER_NESTED_ITEM && !in_object, line);
        if (stop) stop = scan_members(dialect, paths, json_next(stop, end, '}'), end, &has_items, line);
        return stop ? stop : p;
    }
    p = skip_blanks(p, end);
    if (p < end && *p == '[') stop = scan_array(dialect, p + 1, end, false, false, line);
    if (p < end && *p == '{') {
        has_items = false;
        stop = scan_members(dialect, paths, skip_blanks(p + 1, end), end, &has_items, line);
    }
    line->is_sequence = stop && has_items && json_ends_line(stop, end);
    return stop ? stop : p;
}
