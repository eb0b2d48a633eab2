/* Fields that have a key, in JSON and in logfmt. */
#include "finder.h"

enum { DEEPEST_KEY = 2 };

CONSTANT(KEY_TIME)
CONSTANT(KEY_SEVERITY)
CONSTANT(KEY_MESSAGE)
CONSTANT(KEY_KIND)
CONSTANT(KEY_OUTCOME)
CONSTANT(KEY_NEST)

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

void take_value(Finder *finder, int kind, int rank, Bytes value) {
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

bool read_object(Finder *finder, Cursor p, Cursor end, int depth, bool for_any_time) {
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

Cursor read_pair(Finder *finder, Cursor p, Cursor equals, Cursor end) {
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
