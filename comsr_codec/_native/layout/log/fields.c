/* Finds a record's time, severity and message: by key in JSON and logfmt, and else in its header. */
#include "finder.h"

enum { HEADER_BYTES = 400, WIDEST_INDENT = 4 };

static Cursor skip_key(Cursor p, Cursor end) {
    while (p < end && (is_in_word(*p) || is_at(p, end, ".-@"))) p++;
    return p;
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

/* A header may be padded to a width. One that is indented further must have both a time and a severity. */
static void read_indented(Finder *finder, Bytes header, Cursor first) {
    Found *own = &finder->own;
    Cursor end = end_of(header), word_end = skip_letters(first, end);
    ptrdiff_t indent = first - header.at;
    if (first < end && indent <= WIDEST_INDENT && *header.at == ' ' && (indent < 3 || is_in_word(*first)))
        read_header(finder, header);
    bool leads_with_time =
        own->signs & SIGN_TIME && !own->place && (indent < 3 || (own->severity && is_digit(*first)));
    bool leads_with_level =
        own->severity &&
        (word_end == first
             ? indent < 3 && is_digit(*first)
             : look_up(finder->vocabulary->severities, span(first, word_end)).kind && word_end[-1] < 'a');
    if (!leads_with_time && !leads_with_level) *own = NOTHING_FOUND, own->signs = SIGN_INDENT;
}

static void read_any_header(Finder *finder, Bytes line, Bytes header) {
    Found *own = &finder->own;
    Cursor first = skip_blanks(header.at, end_of(header)), key_end = skip_key(line.at, end_of(line));
    if (first > header.at || !header.size) return read_indented(finder, header, first);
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
