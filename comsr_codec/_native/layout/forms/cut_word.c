/* Cutting one word into its numbers, and the ids and addresses that it holds. */
#include "cut_word.h"

#include "cut_numbers.h"

/* A run of hexadecimal digits and dashes is an id from this length on. */
enum { SHORTEST_ID = 16, SHORTEST_HEX = 4, SHORTEST_EMBEDDED_LABEL = 8 };

Cursor scan_address(Cursor p, Cursor end) {
    for (int part = 0; part < 4; part++) {
        if (part && (p == end || *p++ != '.')) return NULL;
        Cursor start = p;
        while (p < end && is_digit(*p)) p++;
        if (p == start || p - start > 3) return NULL;
    }
    return p < end && is_letter(*p) ? NULL : p;
}

/* A hash or a UUID. */
static Cursor scan_id(Cursor p, Cursor end) {
    bool lower = false, upper = false;
    Cursor stop = p;
    for (Cursor from = p, next; (next = scan_hex(from, end, &lower, &upper)) - from >= SHORTEST_HEX;
         from = next + 1)
        if ((stop = next) == end || *stop != '-' || (!lower && !upper && stop - p > REACH / 4)) break;
    return stop - p >= SHORTEST_ID && (lower || upper) ? stop : NULL;
}

static void cut_hex(Cutter *cutter, Cursor p, Cursor end) {
    Site *site = cut_site(cutter);
    bool lower = false, upper = false;
    scan_hex(p, end, &lower, &upper);
    site->capitals = upper || (site->capitals && !lower);
    while (p < end) {
        uint64_t value = 0;
        int size = 0;
        for (; p < end && size < MAX_HEX; p++, size++)
            value = value << 4 | (uint64_t)(is_digit(*p) ? *p - '0' : (*p | 32) - 'a' + 10);
        cut_value(cutter, CODE_HEX + site->capitals * MAX_HEX + size - 1, value);
    }
}

static void cut_id(Cutter *cutter, Cursor p, Cursor end) {
    for (Cursor dash; (dash = memchr(p, '-', (size_t)(end - p))); p = dash + 1) {
        cut_hex(cutter, p, dash);
        cut_literal(cutter, dash, dash + 1);
    }
    cut_hex(cutter, p, end);
}

static Cursor cut_digits(Cutter *cutter, Cursor p, Cursor end) {
    Cursor stop = p;
    while (stop < end && stop - p < MAX_DIGITS && is_digit(*stop)) stop++;
    return scan_number(cutter, cut_site(cutter), p, stop);
}

/* Digits alone are hexadecimal where the last ones at their site had letters among them. */
static Cursor scan_hex_number(Cutter *cutter, Cursor p, Cursor end, bool prefixed) {
    bool lower = false, upper = false, digit = false;
    Cursor stop = scan_hex(p, end, &lower, &upper);
    for (Cursor at = p; at < stop; at++) digit |= is_digit(*at);
    if (stop - p < (prefixed ? 1 : SHORTEST_HEX)) return NULL;
    Site *site = cut_site(cutter);
    if (digit && (lower || upper)) site->hex_width = (uint8_t)(stop - p);
    return prefixed || site->hex_width == stop - p ? stop : NULL;
}

/* Ids, addresses and the row's label turn up in many words, so each is a string of its own. */
static Cursor scan_embedded(const Cutter *cutter, Cursor p, Cursor end) {
    Bytes label = cutter->label;
    if (label.size >= SHORTEST_EMBEDDED_LABEL && label.size <= (size_t)MIN(end - p, REACH) &&
        !memcmp(p, label.at, label.size))
        return p + label.size;
    Cursor stop = scan_address(p, end);
    return stop ? stop : scan_id(p, end);
}

/* Returns whether the word is an id or holds strings. */
static bool cut_word_parts(Cutter *cutter, Cursor p, Cursor end) {
    if (scan_id(p, end) == end) return cut_id(cutter, p, end), true;
    bool has_strings = false;
    Cursor start = p, literal = p;
    while (p < end) {
        bool opens = p == start || !is_alphanumeric(p[-1]);
        bool prefixed = p - start >= 2 && p[-1] == 'x' && p[-2] == '0';
        Cursor stop = opens ? scan_embedded(cutter, p, end) : NULL;
        bool embedded = stop && stop - p < end - start;
        if (!embedded && !((opens || prefixed) && is_hex(*p)) && !is_digit(*p)) {
            p++;
            continue;
        }
        if (!embedded && *p == '0' && end - p > 2 && p[1] == 'x') {
            p += 2;
            continue;
        }
        cut_literal(cutter, literal, p);
        has_strings |= embedded;
        if (embedded) cut_string(cutter, p, stop, cut_word);
        else if ((stop = opens || prefixed ? scan_hex_number(cutter, p, end, prefixed) : NULL))
            cut_hex(cutter, p, stop);
        else if (is_digit(*p) && !(stop = opens ? scan_time(cutter, cut_site(cutter), p, end) : NULL))
            stop = cut_digits(cutter, p, end);
        literal = stop ? stop : p;
        p = stop ? stop : p + 1;
    }
    cut_literal(cutter, literal, end);
    return has_strings;
}

/* A form pays once words share it. The first word to have it is cheaper as it stands. */
void cut_word(Cutter *cutter, Cursor p, Cursor end) {
    size_t start = cutter->form.size, values = cutter->values.size;
    if (cut_word_parts(cutter, p, end) || cutter->values.size == values) return;
    Bytes form = form_since(cutter, start);
    uint64_t key = hash_bytes(0, form.at, form.at + form.size);
    uint32_t *seen = &cutter->word_forms[key >> (64 - SEEN_BITS)];
    if (*seen == (uint32_t)key) return;
    *seen = (uint32_t)key;
    cutter->form.size = start;
    cutter->values.size = values;
    cut_literal(cutter, p, end);
}
