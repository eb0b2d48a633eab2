/* The time and the severity in a header of no listed kind. */
#include "finder.h"

enum { HEADER_WORDS = 24, PLAIN_WORDS = 4 };

/* In a log that has no severities as a rule, one stands at most so many words after the time. A time in
 * brackets may stand so many beyond the usual reach. */
enum { NEAR_TIME = 4 };

CONSTANT(LEVEL_WORD)
CONSTANT(LEVEL_CAPITALS)
CONSTANT(LEVEL_CODE)
CONSTANT(WORD_MONTH)
CONSTANT(WORD_FILLER)
CONSTANT(WORD_HALF_DAY)
CONSTANT(WORD_ZONE)

/* What a header has shown so far. */
typedef struct {
    Bytes text;
    Cursor time_end;
    size_t place;
    int words, numbers, plain_words, brackets, since_time;
} Header;

/* Whether only the numbers of a process and a thread have come so far, if anything. */
INLINE bool is_at_start(const Header *header) {
    return header->words == header->numbers && header->numbers <= 2;
}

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
        counts &=
            level.kind != LEVEL_CODE && !header->plain_words && (header->time_end || is_at_start(header));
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
    return !header->plain_words && (header->time_end ? header->since_time <= NEAR_TIME : is_at_start(header));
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

void read_header(Finder *finder, Bytes text) {
    Found *own = &finder->own;
    Header header = {.text = text};
    Cursor end = end_of(text), stop = skip_blanks(text.at, end);
    for (Cursor p; (p = next_word(&header, stop, end)) < end && header.place <= HEADER_WORDS;) {
        bool is_sought = seeks_level(finder, &header);
        if (!is_sought && (header.time_end || header.place > finder->habits.reach + NEAR_TIME)) break;
        if (!header.time_end && (stop = header.time_end = read_time(finder, &header, p))) continue;
        for (stop = p; stop < end && is_in_word(*stop);) stop++;
        header.words += is_digit(*p), header.numbers += is_digit(*p);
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
