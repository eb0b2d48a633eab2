#include "json.h"

INLINE bool is_one_of(uint8_t c, const char *set) { return c && strchr(set, c); }

static Cursor skip_string(Cursor p, Cursor end) {
    for (p++; !at_line_end(p, end); p++) {
        if (*p == '"') return p + 1;
        if (*p != '\\') continue;
        if (++p == end || !is_one_of(*p, "\"\\/bfnrtu")) return NULL;
        for (int digits = *p == 'u' ? 4 : 0; digits; digits--)
            if (++p == end || !is_one_of(*p, "0123456789abcdefABCDEF")) return NULL;
    }
    return NULL;
}

static Cursor skip_scalar(Cursor p, Cursor end) {
    if ((*p < '0' || *p > '9') && !is_one_of(*p, "-tfnNI")) return NULL;
    while (p < end && ((*p >= '-' && *p <= '9') || ((*p | 32) >= 'a' && (*p | 32) <= 'z') || *p == '+')) p++;
    return p;
}

Cursor json_skip_value(Cursor p, Cursor end) {
    if (p == end) return NULL;
    if (*p == '"') return skip_string(p, end);
    if (*p != '[' && *p != '{') return skip_scalar(p, end);
    for (size_t depth = 0; p && !at_line_end(p, end);) {
        if (*p == '[' || *p == '{') depth++;
        if ((*p == ']' || *p == '}') && !--depth) return p + 1;
        p = *p == '"' ? skip_string(p, end) : p + 1;
    }
    return NULL;
}

Cursor json_enter_member(Cursor p, Cursor end, Bytes *key) {
    Cursor stop = p < end && *p == '"' ? skip_string(p, end) : NULL;
    if (!stop) return NULL;
    *key = span(p + 1, stop - 1);
    p = skip_blanks(stop, end);
    if (p == end || *p != ':') return NULL;
    p = skip_blanks(p + 1, end);
    return p < end ? p : NULL;
}

Cursor json_next(Cursor p, Cursor end, uint8_t close) {
    p = skip_blanks(p, end);
    if (p == end || (*p != ',' && *p != close)) return NULL;
    if (*p == ',') p = skip_blanks(p + 1, end);
    return p < end ? p : NULL;
}

Key json_path_within(Key path, Bytes key) {
    size_t count = key_spelled(path, key, JSON_ESCAPES);
    bool leads_here = count < path.count && path.at[count] >> KEY_CODE_POINT == '.';
    return leads_here ? (Key){path.at + count + 1, path.count - count - 1} : (Key){0};
}

Cursor json_find(const View *view, Cursor p, Cursor end, Key path) {
    if (!path.count || *p != '{') return NULL;
    for (p = skip_blanks(p + 1, end); p && p < end && *p != '}'; p = p ? json_next(p, end, '}') : NULL) {
        Bytes key;
        Cursor value = json_enter_member(p, end, &key);
        if (!value) return NULL;
        key = view_spelling(view, key);
        if (json_is_key(path, key)) return value;
        Cursor found = json_find(view, value, end, json_path_within(path, key));
        if (found) return found;
        p = json_skip_value(value, end);
    }
    return NULL;
}

bool json_ends_line(Cursor p, Cursor end) {
    p = skip_blanks(p, end);
    if (p < end && (*p == ',' || *p == ']')) p = skip_blanks(p + 1, end);
    return at_line_end(p, end);
}
