#include "json.h"

INLINE bool is_one_of(uint8_t c, const char *set) { return c && strchr(set, c); }

/* Passes, eight at a time, bytes that are no quote, backslash or line end. It may stop sooner. */
INLINE Cursor skip_plain(Cursor p, Cursor end) {
    const uint64_t ones = 0x0101010101010101u;
    for (; end - p >= 8; p += 8) {
        uint64_t word = load_word(p), quote = word ^ ones * '"', escape = word ^ ones * '\\';
        uint64_t stops = ((word - ones * ' ') | (quote - ones) | (escape - ones)) & ~word & ones << 7;
        if (stops) return p + __builtin_ctzll(stops) / 8;
    }
    return p;
}

static Cursor skip_string(Cursor p, Cursor end) {
    for (p++; !at_line_end(p = skip_plain(p, end), end); p++) {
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

INLINE Cursor skip_value(Cursor p, Cursor end, bool takes_lines) {
    if (p == end) return NULL;
    if (*p == '"') return skip_string(p, end);
    if (*p != '[' && *p != '{') return skip_scalar(p, end);
    for (size_t depth = 0; p && (takes_lines ? p < end : !at_line_end(p, end));) {
        if (*p == '[' || *p == '{') depth++;
        if ((*p == ']' || *p == '}') && !--depth) return p + 1;
        p = *p == '"' ? skip_string(p, end) : p + 1;
    }
    return NULL;
}

Cursor json_skip_value(Cursor p, Cursor end) { return skip_value(p, end, false); }
Cursor json_skip_lines(Cursor p, Cursor end) { return skip_value(p, end, true); }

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
