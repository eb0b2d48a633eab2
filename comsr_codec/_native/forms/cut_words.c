/* Telling the variables in running text from the words that stay in its form.
 *
 * A log's templates are made from these forms. So whether a word is a variable must follow from
 * its line alone, and never from what the cutter has seen before. */
#include "cutter.h"

/* A run of hexadecimal digits and dashes is an id from this length on. */
enum { SHORTEST_ID = 16, SHORTEST_HEX = 4, LONGEST_QUOTE = 1 << 12, SHORTEST_EMBEDDED_LABEL = 8 };

INLINE bool is_hex(uint8_t c) { return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }

INLINE bool is_in(uint8_t c, const char *set) {
    while (*set && (uint8_t)*set != c) set++;
    return *set;
}

INLINE bool is_word_byte(uint8_t c) {
    return is_alphanumeric(c) || (c >= '-' && c <= '/') || c == '_' || c == '$' || c == '~' || c > 127;
}

/* Leads a character of the scripts that put no blank between a word and a number, or a byte-order mark. */
INLINE bool is_wide(Cursor p, Cursor end) { return *p >= 0xE3 && *p <= 0xEF && end - p >= 3 && (p[1] & p[2]) > 127; }

/* A path or a URL runs on through signs that would end another word. */
INLINE bool is_path_byte(uint8_t c) { return c > ' ' && !is_in(c, "\"'()[]{}<>,|\\"); }

static Cursor skip_word_bytes(Cursor p, Cursor end) {
    while (p < end && is_word_byte(*p)) p++;
    return p;
}

/* Within a word */

static Cursor scan_address(Cursor p, Cursor end) {
    for (int part = 0; part < 4; part++) {
        if (part && (p == end || *p++ != '.')) return NULL;
        Cursor start = p;
        while (p < end && is_digit(*p)) p++;
        if (p == start || p - start > 3) return NULL;
    }
    return p < end && is_letter(*p) ? NULL : p;
}

/* A hardware or IPv6 address: at least four groups of hexadecimal digits, split by colons. */
static Cursor scan_colon_groups(Cursor p, Cursor end) {
    Cursor start = p;
    int colons = 0, digits = 0;
    for (; p < end && (*p == ':' ? p + 1 < end && (p[1] == ':' || is_hex(p[1])) : is_hex(*p) && digits < 4); p++)
        colons += *p == ':', digits = *p == ':' ? 0 : digits + 1;
    return colons >= 3 && p - start > 2 * colons && (p == end || !is_alphanumeric(*p)) ? p : NULL;
}

/* Returns the end of a whole run of hexadecimal digits of one case, or p. */
static Cursor scan_hex(Cursor p, Cursor end, bool *lower, bool *upper) {
    Cursor stop = p;
    for (; stop < end && is_hex(*stop); stop++) {
        *lower |= *stop >= 'a';
        *upper |= *stop >= 'A' && *stop <= 'F';
    }
    return (*lower && *upper) || (stop < end && is_letter(*stop)) ? p : stop;
}

/* A hash or a UUID. */
static Cursor scan_id(Cursor p, Cursor end) {
    bool lower = false, upper = false;
    Cursor stop = p;
    for (Cursor from = p, next; (next = scan_hex(from, end, &lower, &upper)) - from >= SHORTEST_HEX; from = next + 1)
        if ((stop = next) == end || *stop != '-') break;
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
    if (label.size >= SHORTEST_EMBEDDED_LABEL && (size_t)(end - p) >= label.size && !memcmp(p, label.at, label.size))
        return p + label.size;
    Cursor stop = scan_address(p, end);
    return stop ? stop : scan_id(p, end);
}

bool cut_word_parts(Cutter *cutter, Cursor p, Cursor end) {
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
        else if ((stop = opens || prefixed ? scan_hex_number(cutter, p, end, prefixed) : NULL)) cut_hex(cutter, p, stop);
        else if (is_digit(*p) && !(stop = opens ? scan_time(cutter, cut_site(cutter), p, end) : NULL))
            stop = cut_digits(cutter, p, end);
        literal = stop ? stop : p;
        p = stop ? stop : p + 1;
    }
    cut_literal(cutter, literal, end);
    return has_strings;
}

/* Among words */

/* Returns the quote that closes the one at p, if it is on the same line. */
static Cursor closing_quote(Cursor p, Cursor end) {
    end = end - p > LONGEST_QUOTE ? p + LONGEST_QUOTE : end;
    for (Cursor q = p + 1; !at_line_end(q, end); q += 1 + (*q == '\\' && q + 1 < end))
        if (*q == *p) return q + 1 == end || !is_alphanumeric(q[1]) ? q : NULL;
    return NULL;
}

/* A verb in capitals, as in "GET /", says what happened and so stays in the form. */
static Cursor past_verb(Cursor p, Cursor end) {
    Cursor stop = p;
    while (stop < end && *stop >= 'A' && *stop <= 'Z') stop++;
    return stop - p > 2 && end - stop > 1 && *stop == ' ' ? stop + 1 : p;
}

static bool follows(Cursor start, Cursor p, const char *text) {
    return (size_t)(p - start) >= strlen(text) && starts_with(p - strlen(text), p, text);
}

static bool is_listed(const char *list, Cursor p, size_t size) {
    for (const char *end; (end = strchr(list, ' ')); list = end + 1)
        if ((size_t)(end - list) == size && !memcmp(list, p, size)) return true;
    return false;
}

static const char CALENDAR_WORDS[] = "Mon Tue Wed Thu Fri Sat Sun Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec ";

/* What follows `user` is a name, unless it is one of these. */
static const char NO_NAMES[] = "not is has was had does did can with for from in to on of and or id name logged ";

static bool is_user_name(Cursor start, Cursor p, Cursor stop) {
    return p > start && p[-1] == ' ' && (follows(start, p, "user ") || follows(start, p, "User ")) &&
           !is_listed(NO_NAMES, p, (size_t)(stop - p));
}

typedef struct {
    Cursor end;
    bool variable;
} Word;

static Word scan_word(Cutter *cutter, Cursor start, Cursor p, Cursor end) {
    Cursor stop = *p <= 'S' ? scan_time(cutter, NULL, p, end) : NULL;
    if (stop) {
        while (stop < end && is_digit(*stop)) stop++;
        return (Word){stop, true};
    }
    if ((stop = scan_colon_groups(p, end))) return (Word){stop, true};
    if (*p == '/' && end - p > 1 && scan_address(p + 1, end)) return (Word){p + 1, false};
    bool digit = false, slash = false;
    int dashes = 0; /* between letters: one makes a compound word, and more a name */
    bool assigned = p > start && p[-1] == '=';
    if (is_wide(p, end) && !assigned) return (Word){p + 3, false};
    for (stop = p; stop < end && is_word_byte(*stop) && (assigned || !is_wide(stop, end)); stop++) {
        digit |= is_digit(*stop);
        slash |= *stop == '/';
        dashes += *stop == '-' && stop > p && is_letter(stop[-1]);
    }
    bool path = *p == '/' || starts_with(stop, end, "://");
    if (path)
        while (stop < end && is_path_byte(*stop)) stop++;
    while (stop > p + 1 && is_in(stop[-1], ".:;")) stop--;
    size_t size = (size_t)(stop - p);
    bool is_call = stop < end && *stop == '(' && is_letter(*p) && is_letter(p[MIN(size - 1, 3)]) && !slash;
    bool variable = (digit && !is_call) || dashes > 1 || assigned || is_user_name(start, p, stop) || ((path || slash) && size > 3) || same_bytes(span(p, stop), cutter->label) ||
                    (size == 3 && *p <= 'W' && p[1] >= 'a' && is_listed(CALENDAR_WORDS, p, size));
    return (Word){stop, variable};
}

/* Quoted text is one variable, unless it is the message of a key=value line. */
void cut_words(Cutter *cutter, Cursor p, Cursor end) {
    Cursor start = p, literal = p;
    while (p < end) {
        bool escaped = cutter->syntax == CUT_JSON && *p == '\\' && p + 1 < end;
        Cursor quote = p + escaped, close;
        if ((*quote == '"' || *quote == '\'') && (p == start || !is_alphanumeric(p[-1])) &&
            (close = escaped ? memchr(quote + 1, *quote, (size_t)(end - quote - 1)) : closing_quote(quote, end))) {
            Cursor stop = MAX(close - escaped, quote + 1), inside = past_verb(quote + 1, stop);
            cut_literal(cutter, literal, inside);
            if (follows(start, p, "msg=") || follows(start, p, "message=")) cut_words(cutter, inside, stop);
            else cut_variable(cutter, inside, stop, skip_word_bytes(inside, stop) == stop ? cut_word : cut_words);
            literal = stop;
            p = close + 1;
        } else if (!is_word_byte(*p)) {
            p += 1 + escaped;
        } else {
            Word word = scan_word(cutter, start, p, end);
            if (word.variable && p == start && word.end == end && cutter->depth) return cut_word(cutter, p, end);
            if (word.variable) {
                cut_literal(cutter, literal, p);
                cut_variable(cutter, p, literal = word.end, cut_word);
            }
            p = word.end;
        }
    }
    cut_literal(cutter, literal, end);
}
