/* Finds a record's time, severity and message: by key in JSON and logfmt, and else in its header. */
#include "../json.h"
#include "facts.h"

/* A key's kind. Its value is its rank, and the lowest counts. */
enum { KEY_TIME = 1, KEY_SEVERITY, KEY_MESSAGE, KEY_NEST };

enum { HEADER_BYTES = 400, HEADER_WORDS = 24, PLAIN_WORDS = 4, DEEPEST_KEY = 2 };

CONSTANT(KEY_TIME)
CONSTANT(KEY_SEVERITY)
CONSTANT(KEY_MESSAGE)
CONSTANT(KEY_NEST)
CONSTANT(LEVEL_WORD)
CONSTANT(LEVEL_CAPITALS)
CONSTANT(LEVEL_CODE)
CONSTANT(WORD_MONTH)
CONSTANT(WORD_FILLER)
CONSTANT(WORD_HALF_DAY)
CONSTANT(WORD_ZONE)

typedef struct {
    Vocabulary vocabulary;
    Strings keys;
    size_t reach;
    bool has_levels;
    /* Of the record in hand. */
    Facts own;
    Bytes message;
    int ranks[KEY_NEST];
} Finder;

static void take_value(Finder *finder, int kind, int rank, Bytes value) {
    if (!value.at || kind < KEY_TIME || kind > KEY_MESSAGE ||
        (finder->ranks[kind] && finder->ranks[kind] <= rank))
        return;
    if (kind == KEY_TIME) {
        if (!stamp_read(&finder->vocabulary.times, value.at, end_of(value), OR_DATE_ALONE,
                        &finder->own.stamp))
            return;
        finder->own.signs |= SIGN_TIME;
    } else if (kind == KEY_SEVERITY) {
        uint8_t severity = look_up(finder->vocabulary.severities, value).value;
        if (!severity) return;
        finder->own.severity = severity, finder->own.signs |= SIGN_LEVEL;
    } else finder->message = value;
    finder->ranks[kind] = rank;
}

/* Returns whether it has a member. One that is cut short gives what it has. */
static bool read_object(Finder *finder, Cursor p, Cursor end, int depth) {
    Bytes key;
    bool has_member = false;
    for (p = skip_blanks(p + 1, end); p && (p = json_enter_member(p, end, &key)); has_member = true) {
        Meaning meaning = look_up(finder->keys, key);
        Cursor stop = json_skip_value(p, end);
        int rank = 2 + 256 * depth + meaning.value;
        if (!stop) return true;
        if (*p == '{' && meaning.kind && depth < DEEPEST_KEY) read_object(finder, p, stop, depth + 1);
        else if (*p == '"') take_value(finder, meaning.kind, rank, span(p + 1, stop - 1));
        else if (is_digit(*p)) take_value(finder, meaning.kind, rank, span(p, stop));
        p = json_next(stop, end, '}');
    }
    return has_member;
}

INLINE bool is_in_word(uint8_t c) { return is_alphanumeric(c) || c == '_' || c >= 0x80; }

static Cursor skip_key(Cursor p, Cursor end) {
    while (p < end && (is_in_word(*p) || is_at(p, end, ".-@"))) p++;
    return p;
}

/* With `equals` after the key at p. Returns the end of the value. */
static Cursor read_pair(Finder *finder, Cursor p, Cursor equals, Cursor end) {
    Meaning key = look_up(finder->keys, span(p, equals));
    bool quoted = is_at(equals + 1, end, "\"");
    Cursor value = equals + 1 + quoted, stop = quoted ? value : skip_word(value, end, ',');
    while (quoted && stop < end && *stop != '"') stop += 1 + (*stop == '\\' && stop + 1 < end);
    if (quoted || key.kind != KEY_MESSAGE || !is_at(value, end, "["))
        take_value(finder, key.kind, 2 + key.value, span(value, quoted || key.kind != KEY_TIME ? stop : end));
    return stop + (quoted && stop < end);
}

/* A severity's word is sure if it is in capitals, or set off as a field, and no plain word came before it.
 * Any other counts only in a log whose entries have a severity as a rule. */
static void read_level(Finder *finder, Bytes header, Cursor p, Cursor stop, int plain_words) {
    Meaning level = look_up(finder->vocabulary.severities, span(p, stop));
    Cursor end = end_of(header), before = p, after = stop;
    if (!level.kind || level.kind == LEVEL_CODE || is_at(stop, end, "/=@(") ||
        (p > header.at && is_at(p - 1, end, "/$=")) ||
        (is_at(stop, end, ".-") && stop + 1 < end && is_in_word(stop[1]) && stop[-1] >= 'a'))
        return;
    while (before > header.at && before[-1] == ' ') before--;
    while (is_at(after, end, " ")) after++;
    bool is_capital = stop[-1] < 'a' && *p < 'a';
    bool is_set_off = before > header.at && is_at(before - 1, end, "[<(|\t:") && is_at(after, end, "]>)|\t");
    if (!is_capital && level.kind == LEVEL_CAPITALS) return;
    if (!finder->has_levels && (plain_words || !(is_capital || is_set_off))) return;
    if (plain_words > 1 && !is_capital && !is_set_off && p[-1] != '.' && !is_at(stop, end, ":")) return;
    finder->own.severity = level.value, finder->own.signs |= SIGN_LEVEL;
}

/* Goes word by word. The message is taken to have begun after a few plain words outside brackets. */
static void read_header(Finder *finder, Bytes header) {
    Facts *own = &finder->own;
    int plain_words = 0, brackets = 0;
    size_t place = 0;
    for (Cursor p = skip_blanks(header.at, end_of(header)), end = end_of(header), stop; p < end; p = stop) {
        bool seeks_time = !(own->signs & SIGN_TIME),
             seeks_level = !own->severity && plain_words < PLAIN_WORDS;
        if (place > HEADER_WORDS || (!seeks_time && !seeks_level)) break;
        if (!is_in_word(*p)) {
            brackets += is_at(p, end, "[(<") - (brackets && is_at(p, end, "])>"));
            if (*p == '"' && !brackets && p > header.at) plain_words = PLAIN_WORDS;
            place += is_blank(*p);
            stop = is_blank(*p) ? skip_blanks(p, end) : p + 1;
            continue;
        }
        uint8_t before = p > header.at ? p[-1] : ' ';
        if (seeks_time && (place <= finder->reach || before == '[') && before != '.' && before != '/') {
            Leeway leeway = place <= 2 && !plain_words && !is_at(&before, &before + 1, ":-=#")
                                ? OR_CLOCK_OR_COUNT
                                : WITH_DATE;
            Stamp stamp;
            stop = stamp_read(&finder->vocabulary.times, p, end, leeway, &stamp);
            if (stop && (stamp.spelling || stamp.lacks || !place)) {
                own->stamp = stamp, own->signs |= SIGN_TIME, own->place = (uint8_t)place;
                continue;
            }
        }
        for (stop = p; stop < end && is_in_word(*stop);) stop++;
        if (!seeks_level) continue;
        if (is_at(stop, end, "=") && look_up(finder->keys, span(p, stop)).kind == KEY_SEVERITY) {
            stop = read_pair(finder, p, stop, end);
            continue;
        }
        if (!is_digit(*p)) read_level(finder, header, p, stop, plain_words);
        bool is_plain = before == ' ' && is_at(stop, end, " ,") && skip_letters(p, stop) == stop;
        plain_words += is_plain && !brackets && stop[-1] >= 'a' && !is_at(stop + 1, end, "-|");
    }
}

static Bytes without_colours(Bytes line, uint8_t *room) {
    Bytes header = {line.at, MIN(line.size, HEADER_BYTES)};
    if (!memchr(header.at, '\x1b', header.size)) return header;
    size_t size = 0;
    for (Cursor p = line.at; size < HEADER_BYTES && (p = skip_colours(p, end_of(line))) < end_of(line);)
        room[size++] = *p++;
    return (Bytes){room, size};
}

static bool matches_any(Finder *finder, Strings patterns, Bytes text) {
    for (size_t i = 0; i < patterns.count; i++)
        if (pattern_match(&finder->vocabulary, string_at(patterns, i), text, &finder->own)) return true;
    return false;
}

static void read_text(Finder *finder, Strings headers, Strings traces, Strings outside, Bytes line) {
    uint8_t room[HEADER_BYTES];
    Bytes header = without_colours(line, room);
    Facts *own = &finder->own;
    Cursor end = end_of(header), first = skip_blanks(header.at, end),
           key_end = skip_key(line.at, end_of(line));
    if (matches_any(finder, outside, header)) own->role = ROLE_OUTSIDE;
    else if (matches_any(finder, traces, header)) own->signs = SIGN_TRACE;
    else if (matches_any(finder, headers, header)) {
        own->signs =
            SIGN_KNOWN | (own->stamp.lacks == LACKS_TIME ? 0 : SIGN_TIME) | (own->severity ? SIGN_LEVEL : 0);
        if (!(own->signs & SIGN_TIME)) read_header(finder, header);
    } else if (first > header.at || first == end) {
        /* Only a header that is padded to a width begins so. */
        if (first < end && first - header.at < 3 && *header.at == ' ') read_header(finder, header);
        if (own->signs & SIGN_TIME ? own->place > !!own->severity
                                   : !own->severity || !is_at(first, end, "IWL"))
            *own = NO_FACTS, own->signs = SIGN_INDENT;
    } else {
        if (key_end > line.at && is_at(key_end, end_of(line), "="))
            for (Cursor p = line.at, last = end_of(line); p < last;
                 p = skip_blanks(skip_word(p, last, 0), last))
                if (is_at(key_end = skip_key(p, last), last, "=")) p = read_pair(finder, p, key_end, last);
        if (own->signs) own->signs |= SIGN_KNOWN;
        else read_header(finder, header);
        own->signs = own->signs ?: SIGN_MARGIN;
    }
}

/* An envelope's time stands unless the record's own is fuller, and its severity unless the record has a
 * header. */
static void merge(const Finder *finder, Facts *facts) {
    const Facts *own = &finder->own;
    bool is_fuller = !own->stamp.lacks && !own->place && facts->stamp.lacks;
    if (facts->stamp.lacks == LACKS_TIME || is_fuller) facts->stamp = own->stamp;
    if (own->severity && (!facts->severity || finder->has_levels || own->signs & (SIGN_TIME | SIGN_KNOWN)))
        facts->severity = own->severity;
    facts->role = own->role, facts->signs = own->signs, facts->place = own->place;
}

/* `paths` are of a time, a severity and a message, and go before the `keys`. A time in a header counts only
 * within `reach` words, or in brackets. */
KERNEL(log_fields,
       (strings, records)(bytes, facts)(strings, keys)(strings, paths)(strings, headers)(strings, traces)(
           strings, outside)(size, reach)(flag, has_levels) VOCABULARY_ARGUMENTS,
       (strings, messages)(bytes, facts)) {
    Facts *facts = facts_so_far(job, in->facts, in->records.count, &out->facts);
    for (size_t i = 0; i < in->records.count; i++) {
        Finder finder = {VOCABULARY_OF(in), in->keys, in->reach, in->has_levels, .own = NO_FACTS};
        Bytes record = string_at(in->records, i);
        Cursor p = skip_blanks(record.at, end_of(record)), end = find_line_end(p, end_of(record));
        if (facts[i].role == ROLE_BEGINS) {
            if (p - record.at < 2 && is_at(p, end, "{") && read_object(&finder, p, end, 0)) {
                for (size_t n = 0; n < MIN(in->paths.count, KEY_MESSAGE); n++)
                    take_value(&finder, KEY_TIME + (int)n, 1, member_at(record, string_at(in->paths, n)));
                finder.own.signs |= SIGN_KNOWN;
            } else read_text(&finder, in->headers, in->traces, in->outside, span(record.at, end));
            merge(&finder, &facts[i]);
        }
        if (finder.message.at) append_unescaped(job, &out->messages.data, finder.message);
        else buffer_append(job, &out->messages.data, record);
        strings_close(job, &out->messages);
    }
}

/* Each row of a table is an entry. `columns` are those of the time and the severity, from 1. Without a
 * separator, rows are JSON objects and `paths` name them. */
KERNEL(table_fields,
       (strings, rows)(numbers, columns)(strings, paths)(size, separator)(size, quote) VOCABULARY_ARGUMENTS,
       (bytes, facts)) {
    Facts *facts = facts_so_far(job, (Bytes){0}, in->rows.count, &out->facts);
    uint64_t last = MAX(number_or_zero(in->columns, 0), number_or_zero(in->columns, 1));
    for (size_t i = 0; i < in->rows.count; i++) {
        Finder finder = {VOCABULARY_OF(in), .own = NO_FACTS};
        Bytes row = string_at(in->rows, i);
        Cursor end = end_of(row), p = skip_mark(row.at, end);
        while (is_at(p, end, in->separator ? "\r\n" : "\r\n\t [,")) p++;
        if (p == end) finder.own.role = ROLE_OUTSIDE;
        for (size_t n = 0; n < MIN(in->paths.count, KEY_SEVERITY); n++)
            take_value(&finder, KEY_TIME + (int)n, 1, member_at(span(p, end), string_at(in->paths, n)));
        for (uint64_t column = 1; column <= last; column++) {
            Field cell = scan_field(p, end, (uint8_t)in->separator, (uint8_t)in->quote);
            for (size_t n = 0; n < KEY_SEVERITY; n++)
                if (column == number_or_zero(in->columns, n))
                    take_value(&finder, KEY_TIME + (int)n, 1, cell.value);
            if (at_line_end(cell.stop, end)) break;
            p = cell.stop + 1;
        }
        facts[i] = finder.own;
    }
}
