/* Finds a record's time, severity and message: by key in JSON and logfmt, and else in its header. */
#include "facts.h"

/* A key's kind. Its value is its rank, and the lowest counts. */
enum { KEY_TIME = 1, KEY_SEVERITY, KEY_MESSAGE, KEY_KIND, KEY_OUTCOME, KEY_NEST };

enum { HEADER_BYTES = 400, HEADER_WORDS = 24, PLAIN_WORDS = 4, WIDEST_PADDING = 4, DEEPEST_KEY = 2 };

enum { LINES_HEADERS, LINES_TRACES, LINES_OUTSIDE, LINES_PREFACES, LINES_LISTS };

CONSTANT(KEY_TIME)
CONSTANT(KEY_SEVERITY)
CONSTANT(KEY_MESSAGE)
CONSTANT(KEY_KIND)
CONSTANT(KEY_OUTCOME)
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
    Bytes message, kind, outcome;
    int ranks[KEY_NEST];
} Finder;

INLINE bool is_bare_date(Stamp stamp) { return stamp.lacks == LACKS_ZONE && stamp.time % DAY_SPAN == 0; }

/* A date and a time of day may be two values. */
static void take_time(Finder *finder, int rank, Bytes value) {
    Stamp read, *held = &finder->own.stamp;
    int *held_rank = &finder->ranks[KEY_TIME];
    bool is_better = !*held_rank || rank < *held_rank,
         is_half = held->lacks & LACKS_DATE || is_bare_date(*held);
    if (!(is_better || is_half) ||
        !stamp_read(&finder->vocabulary.times, value.at, end_of(value), OR_DATE_ALONE, &read))
        return;
    Stamp clock = read.lacks & LACKS_DATE ? read : *held, date = read.lacks & LACKS_DATE ? *held : read;
    if (clock.lacks & LACKS_DATE && is_bare_date(date)) {
        *held = clock, held->time += date.time, held->spelling = date.spelling;
        held->lacks &= LACKS_ZONE;
    } else if (read.lacks & LACKS_DATE ? !*held_rank : is_better || held->lacks & LACKS_DATE)
        *held = read, *held_rank = rank;
    finder->own.signs |= SIGN_TIME;
}

static void take_value(Finder *finder, int kind, int rank, Bytes value) {
    if (!value.at || !kind || kind > KEY_KIND) return;
    if (kind == KEY_TIME) return take_time(finder, rank, value);
    if (finder->ranks[kind] && finder->ranks[kind] <= rank) return;
    if (kind == KEY_SEVERITY) {
        uint8_t severity = look_up(finder->vocabulary.severities, value).value;
        bool may_be_any_number = value.size == 1 && is_digit(*value.at) && rank > 1;
        if (!severity || (may_be_any_number && !finder->has_levels)) return;
        finder->own.severity = severity, finder->own.signs |= SIGN_LEVEL;
    } else *(kind == KEY_KIND ? &finder->kind : &finder->message) = value;
    finder->ranks[kind] = rank;
}

static bool may_name_time(Bytes key) {
    static const char *const ENDINGS[] = {"ime", "stamp", "ate", "_at", "At", "_ts"};
    for (size_t i = 0; i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        if (starts_with(end_of(key) - MIN(strlen(ENDINGS[i]), key.size), end_of(key), ENDINGS[i]))
            return true;
    return false;
}

/* Returns whether it has a member. One that is cut short gives what it has. `for_any_time` takes the first
 * time under any likely key instead. */
static bool read_object(Finder *finder, Cursor p, Cursor end, int depth, bool for_any_time) {
    Bytes key;
    bool has_member = false;
    for (p = skip_blanks(p + 1, end); p && (p = json_enter_member(p, end, &key)); has_member = true) {
        Meaning meaning = !for_any_time ? look_up(finder->keys, key)
                                        : (Meaning){may_name_time(key) ? KEY_TIME : KEY_NEST, 0};
        Cursor stop = json_skip_value(p, end);
        int rank = 2 + 256 * depth + meaning.value;
        if (!stop) return true;
        if (*p == '{' && meaning.kind && meaning.kind != KEY_OUTCOME && depth < DEEPEST_KEY)
            read_object(finder, p, stop, depth + 1, for_any_time);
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

/* With `equals` after the key at p. Returns the end of the value. An outcome is kept with its blank. */
static Cursor read_pair(Finder *finder, Cursor p, Cursor equals, Cursor end) {
    Meaning key = look_up(finder->keys, span(p, equals));
    Cursor stop;
    Bytes value = pair_value(equals, end, &stop);
    bool quoted = value.at > equals + 1, is_word = skip_letters(value.at, end) == end_of(value);
    if (key.kind == KEY_OUTCOME && is_word && (finder->own.signs || finder->message.at))
        finder->outcome = span(p - 1, stop);
    if (quoted || key.kind != KEY_MESSAGE || !is_at(value.at, end, "["))
        take_value(finder, key.kind, 2 + key.value,
                   quoted || key.kind != KEY_TIME ? value : span(value.at, end));
    return stop;
}

/* What a header has shown so far. */
typedef struct {
    Bytes text;
    Cursor time_end;
    int words, plain_words, brackets;
} Header;

/* A severity's word is sure if it is in capitals or set off as a field, and stands first or after a time,
 * with no plain word before it. Any other counts only in a log whose entries have a severity as a rule. */
static uint8_t read_level(const Finder *finder, const Header *header, Cursor p, Cursor stop) {
    Meaning level = look_up(finder->vocabulary.severities, span(p, stop));
    Cursor start = header->text.at, end = end_of(header->text), before = p, after = stop;
    bool is_capital = stop[-1] < 'a' && *p < 'a';
    bool runs_on = is_at(stop, end, ".-") && stop + 1 < end && is_in_word(stop[1]) && !is_capital;
    const char *joiners = is_capital && header->brackets && stop - p > 1 ? "=@$" : "=@$/";
    if (!level.kind || runs_on || is_at(stop, end, joiners) || is_at(stop, end, "(") ||
        (p > start && is_at(p - 1, end, joiners)))
        return 0;
    while (before > start && before[-1] == ' ') before--;
    while (is_at(after, end, " ")) after++;
    bool is_set_off = before > start && is_at(before - 1, end, "[<(|\t:") && is_at(after, end, "]>)|\t");
    bool counts = is_capital || is_set_off;
    if (!finder->has_levels)
        counts &= level.kind != LEVEL_CODE && !header->plain_words && (header->time_end || !header->words);
    else if (level.kind == LEVEL_CODE)
        counts = !header->plain_words && (is_set_off || (before == header->time_end && after > stop));
    else counts |= header->plain_words < 2 || is_at(stop, end, ":");
    return counts && (is_capital || level.kind == LEVEL_WORD) ? level.value : 0;
}

/* Returns where the time at p ends, or NULL. A time of day alone stands early, and a count first. */
static Cursor read_time(Finder *finder, const Header *header, Cursor p, size_t place) {
    Cursor end = end_of(header->text), before = p > header->text.at ? p - 1 : end;
    if ((place > finder->reach && !is_at(before, end, "[")) || is_at(before, end, "./")) return NULL;
    if (is_at(before, end, "-") && before > header->text.at && is_digit(before[-1])) return NULL;
    bool is_early = place <= 2 && !header->plain_words && !is_at(before, end, ":-=#");
    Stamp stamp;
    Cursor stop = is_early ? read_any_stamp(&finder->vocabulary, p, end, &stamp)
                           : stamp_read(&finder->vocabulary.times, p, end, WITH_DATE, &stamp);
    if (!stop || !(stamp.spelling || stamp.lacks || !header->words)) return NULL;
    finder->own.stamp = stamp, finder->own.signs |= SIGN_TIME, finder->own.place = (uint8_t)place;
    finder->own.time_start = (uint16_t)(p - header->text.at);
    finder->own.time_end = (uint16_t)(stop - header->text.at);
    return stop;
}

/* Goes word by word. The message is taken to have begun after a few plain words outside brackets. */
static void read_header(Finder *finder, Bytes text) {
    Facts *own = &finder->own;
    Header header = {.text = text};
    size_t place = 0;
    for (Cursor end = end_of(text), p = skip_blanks(text.at, end), stop; p < end; p = stop) {
        bool seeks_level = !own->severity && header.plain_words < PLAIN_WORDS;
        if (place > HEADER_WORDS || (header.time_end && !seeks_level)) break;
        if (!is_in_word(*p)) {
            header.brackets += is_at(p, end, "[(<") - (header.brackets && is_at(p, end, "])>"));
            if (*p == '"' && !header.brackets && p > text.at && p[-1] == ' ')
                header.plain_words = PLAIN_WORDS;
            place += is_blank(*p);
            stop = is_blank(*p) ? skip_blanks(p, end) : p + 1;
            continue;
        }
        if (!header.time_end && (stop = header.time_end = read_time(finder, &header, p, place))) continue;
        for (stop = p; stop < end && is_in_word(*stop);) stop++;
        if (!seeks_level) continue;
        bool is_apart = p == text.at || p[-1] == ' ';
        if (is_apart && !header.plain_words && is_at(stop, end, "=") &&
            look_up(finder->keys, span(p, stop)).kind == KEY_SEVERITY)
            stop = read_pair(finder, p, stop, end);
        else if (!is_digit(*p) && (own->severity = read_level(finder, &header, p, stop)))
            own->signs |= SIGN_LEVEL;
        bool is_plain =
            is_apart && is_at(stop, end, " ,") && skip_letters(p, stop) == stop && stop[-1] >= 'a';
        header.plain_words += is_plain && !header.brackets && !is_at(stop + 1, end, "-|");
        header.words++;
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
    for (size_t i = 0; i < patterns.count && text.size; i++) {
        Bytes pattern = string_at(patterns, i);
        bool may_match =
            is_at(pattern.at, end_of(pattern), "%{ ") || (pattern.size && *pattern.at == *text.at);
        if (may_match && pattern_match(&finder->vocabulary, pattern, text, &finder->own)) return true;
    }
    return false;
}

static void read_text(Finder *finder, const StringsList lines, Bytes line) {
    uint8_t room[HEADER_BYTES];
    Bytes header = without_colours(line, room);
    Facts *own = &finder->own;
    Cursor end = end_of(header), first = skip_blanks(header.at, end),
           key_end = skip_key(line.at, end_of(line));
    if (matches_any(finder, lines.at[LINES_OUTSIDE], header)) own->role = ROLE_OUTSIDE;
    else if (matches_any(finder, lines.at[LINES_TRACES], header)) own->signs = SIGN_TRACE;
    else if (matches_any(finder, lines.at[LINES_HEADERS], header)) {
        if (header.at == line.at) finder->kind = finder->vocabulary.kind;
        own->signs =
            SIGN_KNOWN | (own->stamp.lacks == LACKS_TIME ? 0 : SIGN_TIME) | (own->severity ? SIGN_LEVEL : 0);
        if (!(own->signs & SIGN_TIME)) read_header(finder, header);
    } else if (first > header.at || first == end) {
        /* Only a header that is padded to a width begins so. */
        if (first < end && first - header.at <= WIDEST_PADDING && *header.at == ' ')
            read_header(finder, header);
        bool leads_with_time = own->signs & SIGN_TIME && !own->place && first - header.at < 3;
        bool leads_with_level =
            own->severity &&
            look_up(finder->vocabulary.severities, span(first, skip_letters(first, end))).kind &&
            skip_letters(first, end)[-1] < 'a';
        if (!leads_with_time && !leads_with_level) *own = NO_FACTS, own->signs = SIGN_INDENT;
    } else {
        if (key_end > line.at && is_at(key_end, end_of(line), "="))
            for (Cursor p = line.at, last = end_of(line); p < last;
                 p = skip_blanks(skip_word(p, last, 0), last))
                if (is_at(key_end = skip_key(p, last), last, "=")) p = read_pair(finder, p, key_end, last);
        if (own->signs) own->signs |= SIGN_KNOWN;
        else read_header(finder, header);
        own->signs = own->signs ?: SIGN_MARGIN;
        finder->kind = (Bytes){0};
    }
    own->is_preface = matches_any(finder, lines.at[LINES_PREFACES], header);
    if (header.at != line.at || finder->message.at) own->time_end = 0;
}

/* An envelope's time stands, and so does its severity unless the record has a header. */
static void merge(const Finder *finder, Facts *facts) {
    const Facts *own = &finder->own;
    if (facts->stamp.lacks == LACKS_TIME) facts->stamp = own->stamp;
    if (own->severity && (!facts->severity || finder->has_levels || own->signs & (SIGN_TIME | SIGN_KNOWN)))
        facts->severity = own->severity;
    facts->role = own->role, facts->signs = own->signs, facts->place = own->place;
    facts->time_start = own->time_start, facts->time_end = own->time_end;
    facts->is_kind = finder->kind.size && !finder->message.at, facts->is_preface = own->is_preface;
}

/* The path `message`, of a kind of event if `names_kind`, goes before the `keys`. `lines` has the lists of
 * patterns. A time in a header counts only within `reach` words, or in brackets. */
KERNEL(log_fields,
       (strings, records)(bytes, facts)(strings, keys)(numbers, message)(flag, names_kind)(
           strings_list, lines)(size, reach)(flag, has_levels) VOCABULARY_ARGUMENTS,
       (strings, messages)(bytes, facts)) {
    require(job, in->lines.count == LINES_LISTS, "there are other lists of patterns");
    Facts *facts = facts_so_far(job, in->facts, in->records.count, &out->facts);
    for (size_t i = 0; i < in->records.count; i++) {
        Finder finder = {VOCABULARY_OF(in), in->keys, in->reach, in->has_levels, .own = NO_FACTS};
        Bytes record = string_at(in->records, i);
        Cursor p = skip_blanks(record.at, end_of(record)), end = end_of(record);
        end = memchr(p, '\n', (size_t)(end - p)) ?: end;
        if (facts[i].role == ROLE_BEGINS) {
            if (p - record.at < 2 && is_at(p, end, "{") && read_object(&finder, p, end, 0, false)) {
                Bytes named = member_at(record, in->message);
                if (named.at && in->names_kind) finder.kind = named, finder.message = (Bytes){0};
                else take_value(&finder, KEY_MESSAGE, 1, named);
                if (!finder.ranks[KEY_TIME] && facts[i].stamp.lacks == LACKS_TIME)
                    read_object(&finder, p, end, 0, true);
                finder.own.signs |= SIGN_OBJECT | (finder.own.signs || finder.message.at ? SIGN_KNOWN : 0);
            } else read_text(&finder, in->lines, span(record.at, end));
            merge(&finder, &facts[i]);
        }
        Buffer *data = &out->messages.data;
        if (finder.message.at) append_unescaped(job, data, finder.message);
        else if (finder.kind.size) append_unescaped(job, data, finder.kind);
        else buffer_append(job, data, record);
        if (finder.message.at) buffer_append(job, data, finder.outcome);
        strings_close(job, &out->messages);
    }
}

/* Each row of a table is an entry. `columns` count from 1: the first is the severity's, and the others the
 * time's. Without a separator, rows are JSON objects and `paths` name them. */
KERNEL(table_fields,
       (strings, rows)(numbers, columns)(numbers_list, paths)(size, separator)(size, quote) VOCABULARY_ARGUMENTS,
       (bytes, facts)) {
    Facts *facts = facts_so_far(job, (Bytes){0}, in->rows.count, &out->facts);
    uint64_t last = 0;
    for (size_t n = 0; n < in->columns.count; n++) last = MAX(last, in->columns.at[n]);
    for (size_t i = 0; i < in->rows.count; i++) {
        Finder finder = {VOCABULARY_OF(in), .own = NO_FACTS};
        Bytes row = string_at(in->rows, i);
        Cursor end = end_of(row), p = skip_mark(row.at, end);
        while (is_at(p, end, in->separator ? "\r\n" : "\r\n\t [,")) p++;
        if (p == end) finder.own.role = ROLE_OUTSIDE;
        for (size_t n = 0; n < in->paths.count; n++)
            take_value(&finder, n ? KEY_TIME : KEY_SEVERITY, 1, member_at(span(p, end), in->paths.at[n]));
        for (uint64_t column = 1; column <= last; column++) {
            Field cell = scan_field(p, end, (uint8_t)in->separator, (uint8_t)in->quote);
            for (size_t n = 0; n < in->columns.count; n++)
                if (column == in->columns.at[n])
                    take_value(&finder, n ? KEY_TIME : KEY_SEVERITY, 1, cell.value);
            if (at_line_end(cell.stop, end)) break;
            p = cell.stop + 1;
        }
        facts[i] = finder.own;
    }
}
