/* Telling the variables in running text from the words that stay in its form.
 *
 * A log's templates are made from masks, which this makes too. So whether a word is a variable must follow
 * from its line alone, and never from what the cutter has seen before. */
#include "cut_words.h"

#include "cut_numbers.h"
#include "cut_word.h"

enum { LONGEST_QUOTE = 1 << 12 };

/* The size of a character that is no part of a word: one of the scripts that put no blank between a word
 * and a number, a byte-order mark or a no-break space. 0 for any other. */
INLINE int size_apart(Cursor p, Cursor end) {
    if (*p >= 0xE3 && *p <= 0xEF && end - p >= 3 && (p[1] & p[2]) > 127) return 3;
    return 2 * starts_with(p, end, "\xC2\xA0");
}

/* A path or a URL runs on through signs that would end another word. */
INLINE bool is_path_byte(uint8_t c) {
    static const bool ENDS_PATH[256] = {
        ['"'] = 1, ['\''] = 1, ['('] = 1, [')'] = 1, ['['] = 1, [']'] = 1, ['{'] = 1,
        ['}'] = 1, ['<'] = 1,  ['>'] = 1, [','] = 1, ['|'] = 1, ['\\'] = 1};
    return c > ' ' && !ENDS_PATH[c];
}

static Cursor skip_word_bytes(Cursor p, Cursor end) {
    while (p < end && is_word_byte(*p)) p++;
    return p;
}

/* A hardware or IPv6 address: at least four groups of hexadecimal digits, split by colons.
 * A very long run of them is one word, whatever its groups. */
static Cursor scan_colon_groups(Cursor p, Cursor end) {
    Cursor start = p;
    int colons = 0, digits = 0;
    for (; p < end && (*p == ':' ? p + 1 < end && (p[1] == ':' || is_hex(p[1])) : is_hex(*p) && digits < 4);
         p++)
        colons += *p == ':', digits = *p == ':' ? 0 : digits + 1;
    if (p - start > REACH) return p;
    return colons >= 3 && p - start > 2 * colons && (p == end || !is_alphanumeric(*p)) ? p : NULL;
}

/* Returns the quote that closes the one at p, if it is on the same line. `searched` is where the last
 * search for such a quote gave up. Those before there are escaped, and open nothing. */
static Cursor closing_quote(Cursor p, Cursor end, Cursor *searched) {
    if (p < *searched) return NULL;
    end = end - p > LONGEST_QUOTE ? p + LONGEST_QUOTE : end;
    Cursor q = p + 1;
    for (; !at_line_end(q, end); q += 1 + (*q == '\\' && q + 1 < end))
        if (*q == *p) return q + 1 == end || !is_alphanumeric(q[1]) ? q : NULL;
    *searched = q;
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

/* Each word in the list has a blank after it. */
static bool is_listed(const char *list, Cursor p, size_t size) {
    for (const char *at = list; size && (at = strchr(at, *p)) && *at; at++)
        if ((at == list || at[-1] == ' ') && strcspn(at, " ") == size && !memcmp(at, p, size)) return true;
    return false;
}

static const char CALENDAR_WORDS[] =
    "Mon Tue Wed Thu Fri Sat Sun Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec ";

/* What follows `user` is a name, unless it is one of these. */
static const char NO_NAMES[] =
    "not is has was had does did can with for from in to on of and or id name logged ";

static bool is_user_name(Cursor start, Cursor p, Cursor stop) {
    return p > start && p[-1] == ' ' && (follows(start, p, "user ") || follows(start, p, "User ")) &&
           !is_listed(NO_NAMES, p, (size_t)(stop - p));
}

typedef struct {
    Cursor end;
    bool variable;
} Word;

/* The value of these keys says what happened, and stays in the form if it is a plain word. */
static const char TELLING_KEYS[] = "event action type op operation method msg message ";

/* So does that of these, which says how it ended. _layout/log/fields/headers.py lists them too. */
static const char OUTCOME_KEYS[] = "status res result outcome success verdict decision state ";

static bool has_key(const char *keys, Cursor start, Cursor equals) {
    Cursor key = equals;
    while (key > start && is_letter(key[-1])) key--;
    return is_listed(keys, key, (size_t)(equals - key));
}

static bool has_telling_key(Cursor start, Cursor equals, bool is_word) {
    return has_key(TELLING_KEYS, start, equals) || (is_word && has_key(OUTCOME_KEYS, start, equals));
}

/* Whether the quote opens a line's message: after such a key, or as a sentence that follows a header. */
static bool opens_message(Cursor start, Cursor quote, Cursor close) {
    if (quote > start && quote[-1] == '=')
        return has_telling_key(start, quote - 1, skip_word_bytes(quote + 1, close) == close);
    return follows(start, quote, "] ") && close - quote > 2 && quote[1] >= 'A' && quote[1] <= 'Z' &&
           quote[2] >= 'a' && memchr(quote, ' ', (size_t)(close - quote));
}

/* A terminal's colour code stays in the form. Returns its end, or p + 1 for any other byte. */
static Cursor past_colour(Cursor p, Cursor end) {
    if (!starts_with(p, end, "\x1B[")) return p + 1;
    Cursor stop = p + 2;
    while (stop < end && (is_digit(*stop) || *stop == ';')) stop++;
    return stop < end && *stop == 'm' ? stop + 1 : p + 1;
}

INLINE bool is_assigned(Cursor start, Cursor p) {
    return p > start && p[-1] == '=' && !has_telling_key(start, p - 1, true);
}

/* A word of letters and signs. */
static Word scan_plain_word(Cutter *cutter, Cursor start, Cursor p, Cursor end) {
    bool digit = false, slash = false;
    int dashes = 0; /* after letters: one makes a compound word, and more a name */
    if (size_apart(p, end) && !is_assigned(start, p)) return (Word){p + size_apart(p, end), false};
    Cursor stop = p;
    for (bool letter = false; stop < end && is_word_byte(*stop); letter = is_letter(*stop++)) {
        if (*stop > 127 && size_apart(stop, end) && !is_assigned(start, p)) break;
        digit |= is_digit(*stop), slash |= *stop == '/', dashes += (*stop == '-') & letter;
    }
    bool path = *p == '/' || starts_with(stop, end, "://");
    while (path && stop < end && is_path_byte(*stop)) stop++;
    while (stop > p + 1 && (stop[-1] == '.' || stop[-1] == ':' || stop[-1] == ';')) stop--;
    if (*p == '.' && stop == p + 1) /* a run of dots is one word, so that it is scanned once */
        while (stop < end && *stop == '.') stop++;
    size_t size = (size_t)(stop - p);
    bool is_call = stop < end && *stop == '(' && is_letter(*p) && is_letter(p[MIN(size - 1, 3)]) && !slash;
    bool is_calendar = size == 3 && *p <= 'W' && p[1] >= 'a' && is_listed(CALENDAR_WORDS, p, size);
    if (p > start && p[-1] == FIELD && digit && starts_with(stop, end, "="))
        return (Word){stop, false}; /* FIX's tag */
    return (Word){stop, (digit && !is_call) || ((path || slash) && size > 3) || is_calendar || dashes > 1 ||
                            same_bytes(span(p, stop), cutter->label) ||
                            (!starts_with(stop, end, "=") && is_user_name(start, p, stop)) ||
                            is_assigned(start, p)};
}

static Word scan_word(Cutter *cutter, Cursor start, Cursor p, Cursor end) {
    Bytes label = cutter->label;
    if (cutter->masks && label.size && *p == *label.at && label.size <= (size_t)(end - p) &&
        !memcmp(p, label.at, label.size) && skip_word_bytes(p + label.size, end) == p + label.size &&
        !is_digit(*p))
        return (Word){p + label.size, true};
    Cursor stop = *p <= 'S' ? scan_time(cutter, NULL, p, end) : NULL;
    if (stop) {
        while (stop < end && is_digit(*stop)) stop++;
        return (Word){stop, true};
    }
    if (is_hex(*p) && (stop = scan_colon_groups(p, end))) return (Word){stop, true};
    if (*p == '/' && scan_address(p + 1, end)) return (Word){p + 1, false};
    return scan_plain_word(cutter, start, p, end);
}

Cursor scan_variable(Cutter *cutter, Cursor start, Cursor p, Cursor end) {
    Word word = is_word_byte(*p) ? scan_word(cutter, start, p, end) : (Word){0};
    return word.variable ? word.end : NULL;
}

/* Returns the quote that closes what opens at `quote`, or NULL. In JSON both may have a backslash. */
static Cursor scan_quoted(Cursor start, Cursor quote, Cursor end, bool escaped, Cursor searched[2]) {
    if ((*quote != '"' && *quote != '\'') ||
        (quote - escaped > start && is_alphanumeric(quote[-1 - escaped])))
        return NULL;
    return escaped ? memchr(quote + 1, *quote, (size_t)MIN(end - quote - 1, LONGEST_QUOTE))
                   : closing_quote(quote, end, &searched[*quote == '"']);
}

bool is_quoted_variable(Cursor start, Cursor p, Cursor stop, Cursor end) {
    if (stop + 1 < end && is_alphanumeric(stop[1])) return false;
    return p == start || p[-1] != *stop || (past_verb(p, stop) == p && !opens_message(start, p - 1, stop));
}

INLINE void put_literal(Cutter *cutter, Cursor p, Cursor end) {
    if (cutter->masks) buffer_append(cutter->job, &cutter->form, span(p, end));
    else cut_literal(cutter, p, end);
}

INLINE void put_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    if (cutter->masks) PUSH(cutter->job, &cutter->form, uint8_t, FIELD);
    else cut_variable(cutter, p, end, spell);
}

/* Passes blanks, and words that a blank follows and that nothing in scan_word could make variables. */
INLINE Cursor past_prose(const Cutter *cutter, Cursor start, Cursor p, Cursor end) {
    for (; p < end; p++) {
        Cursor stop = p;
        while (stop < end && is_letter(*stop)) stop++;
        if (stop == end || *stop != ' ') break;
        bool follows_mark = p > start && (p[-1] == '=' || follows(start, p, "ser "));
        if (stop > p && (follows_mark || (stop - p == 3 && *p < 'a' && p[1] >= 'a') ||
                         (cutter->label.size && *p == *cutter->label.at)))
            break;
        p = stop;
    }
    return p;
}

/* Quoted text is one variable, unless it is the line's message. */
void cut_words(Cutter *cutter, Cursor p, Cursor end) {
    Cursor start = p, literal = p, searched[2] = {p, p};
    while ((p = past_prose(cutter, start, p, end)) < end) {
        bool escaped = cutter->syntax == CUT_JSON && *p == '\\' && p + 1 < end;
        Cursor quote = p + escaped, close = scan_quoted(start, quote, end, escaped, searched);
        if (close) {
            Cursor stop = MAX(close - escaped, quote + 1), inside = past_verb(quote + 1, stop);
            put_literal(cutter, literal, inside);
            if (opens_message(start, p, close)) cut_words(cutter, inside, stop);
            else
                put_variable(cutter, inside, stop,
                             skip_word_bytes(inside, stop) == stop ? cut_word : cut_words);
            literal = stop;
            p = close + 1;
        } else if (!is_word_byte(*p)) {
            p = escaped ? p + 2 : past_colour(p, end);
        } else {
            Word word = scan_word(cutter, start, p, end);
            if (word.variable && p == start && word.end == end && cutter->depth)
                return cut_word(cutter, p, end);
            if (word.variable) {
                put_literal(cutter, literal, p);
                put_variable(cutter, p, literal = word.end, cut_word);
            }
            p = word.end;
        }
    }
    put_literal(cutter, literal, end);
}
