/* Finds a record's time, severity and message: by key in JSON and logfmt, and else in its header. */
#include "facts.h"

/* A key's kind. Its value is its rank, and the lowest counts. */
enum { KEY_TIME = 1, KEY_SEVERITY, KEY_MESSAGE, KEY_KIND, KEY_OUTCOME, KEY_NEST };

enum { HEADER_BYTES = 400, HEADER_WORDS = 24, PLAIN_WORDS = 4, WIDEST_PADDING = 4, DEEPEST_KEY = 2 };

/* In a log that has no severities as a rule, one stands at most so many words after the time. A time in
 * brackets may stand so many beyond the usual reach. */
enum { NEAR_TIME = 4 };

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
    Vocabulary *vocabulary;
    Habits habits;
    const uint32_t *openings[LINES_LISTS];
    /* Of the record in hand. */
    Found own;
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
        !stamp_read(&finder->vocabulary->times, value.at, end_of(value), OR_DATE_ALONE, &read))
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
        uint8_t severity = look_up(finder->vocabulary->severities, value).value;
        bool may_be_any_number = value.size == 1 && is_digit(*value.at) && rank > 1;
        if (!severity || (may_be_any_number && !finder->habits.has_levels)) return;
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
        Meaning meaning = !for_any_time ? look_up(finder->habits.keys, key)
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

static Cursor skip_key(Cursor p, Cursor end) {
    while (p < end && (is_in_word(*p) || is_at(p, end, ".-@"))) p++;
    return p;
}

/* With `equals` after the key at p. Returns the end of the value. An outcome is kept with its blank. */
static Cursor read_pair(Finder *finder, Cursor p, Cursor equals, Cursor end) {
    Meaning key = look_up(finder->habits.keys, span(p, equals));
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
    size_t place;
    int words, plain_words, brackets, since_time;
} Header;

/* A severity's word is sure if it is in capitals or set off as a field, and stands first or after a time,
 * with no plain word before it. Any other counts only in a log whose entries have a severity as a rule. */
static uint8_t read_level(const Finder *finder, const Header *header, Cursor p, Cursor stop) {
    Meaning level = look_up(finder->vocabulary->severities, span(p, stop));
    if (!level.kind) return 0;
    Cursor start = header->text.at, end = end_of(header->text), before = p, after = stop;
    bool is_capital = stop[-1] < 'a' && *p < 'a';
    bool runs_on = is_at(stop, end, ".-") && stop + 1 < end && is_in_word(stop[1]) && !is_capital;
    const char *joiners = is_capital && header->brackets && stop - p > 1 ? "=@$" : "=@$/";
    if (runs_on || is_at(stop, end, joiners) || is_at(stop, end, "(") ||
        (p > start && is_at(p - 1, end, joiners)))
        return 0;
    while (before > start && before[-1] == ' ') before--;
    while (is_at(after, end, " ")) after++;
    bool is_set_off = before > start && is_at(before - 1, end, "[<(|\t:") && is_at(after, end, "]>)|\t");
    bool counts = is_capital || is_set_off;
    if (!finder->habits.has_levels)
        counts &= level.kind != LEVEL_CODE && !header->plain_words && (header->time_end || !header->words);
    else if (level.kind == LEVEL_CODE)
        counts = !header->plain_words && (is_set_off || (before == header->time_end && after > stop));
    else counts |= header->plain_words < 2 || is_at(stop, end, ":");
    return counts && (is_capital || level.kind == LEVEL_WORD) ? level.value : 0;
}

/* Returns where the time at p ends, or NULL. A time of day alone stands early, and a count first. */
static Cursor read_time(Finder *finder, const Header *header, Cursor p) {
    size_t place = header->place;
    Cursor end = end_of(header->text), before = p > header->text.at ? p - 1 : end;
    if ((place > finder->habits.reach && !is_at(before, end, "[")) || is_at(before, end, "./")) return NULL;
    if (!is_digit(*p) && is_at(before, end, ",")) return NULL;
    if (is_at(before, end, "-") && before > header->text.at && is_digit(before[-1])) return NULL;
    bool is_early = place <= 2 && !header->plain_words && !is_at(before, end, ":-=#");
    Stamp stamp;
    Cursor stop = is_early ? read_any_stamp(finder->vocabulary, p, end, &stamp)
                           : stamp_read(&finder->vocabulary->times, p, end, WITH_DATE, &stamp);
    if (!stop || !(stamp.spelling || stamp.lacks || !header->words)) return NULL;
    finder->own.stamp = stamp, finder->own.signs |= SIGN_TIME, finder->own.place = (uint8_t)place;
    finder->own.time_start = (uint16_t)(p - header->text.at);
    finder->own.time_end = (uint16_t)(stop - header->text.at);
    return stop;
}

INLINE bool seeks_level(const Finder *finder, const Header *header) {
    if (finder->own.severity) return false;
    if (finder->habits.has_levels) return header->plain_words < PLAIN_WORDS;
    return !header->plain_words && (header->time_end ? header->since_time <= NEAR_TIME : !header->words);
}

/* Returns the start of the next word, and counts the blanks and brackets on the way. */
INLINE Cursor next_word(Header *header, Cursor p, Cursor end) {
    while (p < end && !is_in_word(*p)) {
        if (is_blank(*p)) {
            header->place++, header->since_time += header->time_end && !header->brackets;
            p = skip_blanks(p, end);
            if (is_at(p, end, "\"") && !header->brackets && p[-1] == ' ') header->plain_words = PLAIN_WORDS;
        } else {
            header->brackets += is_at(p, end, "[(<") - (header->brackets && is_at(p, end, "])>"));
            p++;
        }
    }
    return p;
}

/* Goes word by word. The message is taken to have begun after a few plain words outside brackets. */
static void read_header(Finder *finder, Bytes text) {
    Found *own = &finder->own;
    Header header = {.text = text};
    Cursor end = end_of(text), stop = skip_blanks(text.at, end);
    for (Cursor p; (p = next_word(&header, stop, end)) < end && header.place <= HEADER_WORDS;) {
        bool is_sought = seeks_level(finder, &header);
        if (!is_sought && (header.time_end || header.place > finder->habits.reach + NEAR_TIME)) break;
        if (!header.time_end && (stop = header.time_end = read_time(finder, &header, p))) continue;
        for (stop = p; stop < end && is_in_word(*stop);) stop++;
        header.words += is_digit(*p);
        if (is_digit(*p)) continue;
        bool is_apart = p == text.at || p[-1] == ' ';
        if (is_apart && !header.plain_words && is_at(stop, end, "=") && !own->severity &&
            look_up(finder->habits.keys, span(p, stop)).kind == KEY_SEVERITY)
            stop = read_pair(finder, p, stop, end);
        else if (is_sought && (own->severity = read_level(finder, &header, p, stop)))
            own->signs |= SIGN_LEVEL;
        bool is_plain =
            is_apart && is_at(stop, end, " ,") && stop[-1] >= 'a' && skip_letters(p, stop) == stop;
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

static bool matches_any(Finder *finder, int list, Bytes text) {
    for (uint32_t left = text.size ? finder->openings[list][*text.at] : 0; left; left &= left - 1) {
        Bytes pattern = string_at(finder->habits.lines[list], (size_t)__builtin_ctz(left));
        finder->vocabulary->kind = (Bytes){0};
        if (pattern_match(finder->vocabulary, pattern, text, &finder->own)) return true;
    }
    return false;
}

static bool read_listed_header(Finder *finder, Bytes header) {
    Found *own = &finder->own;
    if (!matches_any(finder, LINES_HEADERS, header)) return false;
    finder->kind = finder->vocabulary->kind;
    own->signs =
        SIGN_KNOWN | (own->stamp.lacks == LACKS_TIME ? 0 : SIGN_TIME) | (own->severity ? SIGN_LEVEL : 0);
    if (!(own->signs & SIGN_TIME)) read_header(finder, header);
    return true;
}

static void read_any_header(Finder *finder, Bytes line, Bytes header) {
    Found *own = &finder->own;
    Cursor end = end_of(header), first = skip_blanks(header.at, end),
           key_end = skip_key(line.at, end_of(line));
    if (first > header.at || first == end) {
        /* Only a header that is padded to a width begins so. */
        bool may_lead = first < end && first - header.at <= WIDEST_PADDING && *header.at == ' ';
        if (may_lead && (first - header.at < 3 || is_letter(*first))) read_header(finder, header);
        bool leads_with_time = own->signs & SIGN_TIME && !own->place && first - header.at < 3;
        bool leads_with_level =
            own->severity &&
            look_up(finder->vocabulary->severities, span(first, skip_letters(first, end))).kind &&
            skip_letters(first, end)[-1] < 'a';
        if (!leads_with_time && !leads_with_level) *own = NOTHING_FOUND, own->signs = SIGN_INDENT;
        return;
    }
    if (key_end > line.at && is_at(key_end, end_of(line), "="))
        for (Cursor p = line.at, last = end_of(line); p < last; p = skip_blanks(skip_word(p, last, 0), last))
            if (is_at(key_end = skip_key(p, last), last, "=")) p = read_pair(finder, p, key_end, last);
    if (own->signs) own->signs |= SIGN_KNOWN;
    else read_header(finder, header);
    own->signs = own->signs ?: SIGN_MARGIN;
    finder->kind = (Bytes){0};
}

/* In a log that has none of the listed headers as a rule, they are tried only where no time is found. */
static void read_text(Finder *finder, Bytes line, bool is_timed) {
    uint8_t room[HEADER_BYTES];
    Bytes header = without_colours(line, room);
    Found *own = &finder->own;
    finder->vocabulary->sought = (Bytes){0};
    if (matches_any(finder, LINES_OUTSIDE, header)) own->role = ROLE_OUTSIDE;
    else if (matches_any(finder, LINES_TRACES, header)) own->signs = SIGN_TRACE;
    else if (!finder->habits.has_headers || !read_listed_header(finder, header)) {
        read_any_header(finder, line, header);
        if (!finder->habits.has_headers && !is_timed && own->signs == SIGN_MARGIN)
            read_listed_header(finder, header);
    }
    own->is_preface = matches_any(finder, LINES_PREFACES, header);
    if (header.at != line.at) finder->kind = (Bytes){0};
    if (header.at != line.at || finder->message.at) own->time_end = 0;
}

static void read_record(Finder *finder, Bytes record, bool is_timed) {
    Cursor p = skip_blanks(record.at, end_of(record)),
           end = memchr(p, '\n', (size_t)(end_of(record) - p)) ?: end_of(record);
    if (p - record.at > 1 || !is_at(p, end, "{") || !read_object(finder, p, end, 0, false))
        return read_text(finder, span(record.at, end), is_timed);
    Bytes named = member_at(record, finder->habits.message);
    if (named.at && finder->habits.names_kind) finder->kind = named, finder->message = (Bytes){0};
    else take_value(finder, KEY_MESSAGE, 1, named);
    if (!finder->ranks[KEY_TIME] && !is_timed) read_object(finder, p, end, 0, true);
    finder->own.signs |= SIGN_OBJECT | (finder->own.signs || finder->message.at ? SIGN_KNOWN : 0);
}

/* An envelope's time stands, and so does its severity unless the record has a header. */
static void merge(const Finder *finder, Found *facts) {
    const Found *own = &finder->own;
    if (facts->stamp.lacks == LACKS_TIME) facts->stamp = own->stamp;
    if (own->severity &&
        (!facts->severity || finder->habits.has_levels || own->signs & (SIGN_TIME | SIGN_KNOWN)))
        facts->severity = own->severity;
    facts->role = own->role, facts->signs = own->signs, facts->place = own->place;
    facts->time_start = own->time_start, facts->time_end = own->time_end;
    facts->is_kind = finder->kind.size && !finder->message.at, facts->is_preface = own->is_preface;
}

static Span message_of(const Finder *finder, Reading *reading, Span whole, Bytes record) {
    Bytes message = finder->message.at ? finder->message : finder->kind, outcome = finder->outcome;
    if (!finder->message.at && !message.size) return whole;
    if (!outcome.size && !is_escaped(message)) return span_within(whole, record, message);
    size_t start = reading->spill->size;
    append_unescaped(reading->job, reading->spill, message);
    buffer_append(reading->job, reading->spill, outcome);
    return spilled_since(reading, start);
}

void find_fields(Reading *reading, Habits habits) {
    Finder finder = {&reading->vocabulary, .habits = habits};
    for (int list = 0; list < LINES_LISTS; list++)
        finder.openings[list] = pattern_openings(reading->job, habits.lines[list]);
    for (Facts *row = reading->facts; row < reading->facts + reading->count; row++) {
        if (row->found.role != ROLE_BEGINS) continue;
        finder.own = NOTHING_FOUND, finder.message = finder.kind = finder.outcome = (Bytes){0};
        memset(finder.ranks, 0, sizeof finder.ranks);
        Bytes record = reading_text(reading, row->record);
        read_record(&finder, record, row->found.stamp.lacks != LACKS_TIME);
        merge(&finder, &row->found);
        row->message = message_of(&finder, reading, row->record, record);
    }
}

/* Each row of a table is an entry. `columns` count from 1: the first is the severity's, and the others the
 * time's. Without a separator, rows are JSON objects and `paths` name them. */
KERNEL(table_fields,
       (strings, rows)(numbers, columns)(numbers_list, paths)(size, separator)(size, quote) VOCABULARY_ARGUMENTS,
       (bytes, facts)) {
    Facts *facts = EXTEND(job, &out->facts, Facts, in->rows.count);
    Vocabulary vocabulary = VOCABULARY_OF(job, in);
    uint64_t last = 0;
    for (size_t n = 0; n < in->columns.count; n++) last = MAX(last, in->columns.at[n]);
    for (size_t i = 0; i < in->rows.count; i++) {
        Finder finder = {&vocabulary, .own = NOTHING_FOUND};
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
        Span whole = span_within((Span){0}, all_text(in->rows), row);
        facts[i] = (Facts){finder.own, whole, whole};
    }
}
