#include "times.h"

enum { BARE_MILLISECONDS = 1 << PARTS };

/* Every step is inlined, so that this stays in registers. */
typedef struct {
    Cursor p, end;
    Time *time;
    uint8_t *form, bare;
} Reader;

INLINE uint8_t peek(const Reader *reader, int ahead) {
    return reader->end - reader->p > ahead ? reader->p[ahead] : 0;
}

INLINE void add_code(Reader *reader, int code) {
    *reader->form++ = FIELD;
    *reader->form++ = (uint8_t)code;
}

INLINE bool read_one_of(Reader *reader, const char *set) {
    uint8_t next = peek(reader, 0);
    bool listed = false;
    for (size_t i = 0; i < strlen(set); i++) listed |= next == set[i];
    if (!listed) return false;
    *reader->form++ = *reader->p++;
    return true;
}

INLINE bool read_digits(Reader *reader, Part part, int count, int code) {
    if (reader->end - reader->p < count) return false;
    for (int i = 0; i < count; i++)
        if (!is_digit(reader->p[i])) return false;
    reader->time->parts[part] = digits_value(0, reader->p, count) + (code == CODE_SHORT_YEAR ? CENTURY : 0);
    reader->p += count;
    add_code(reader, code);
    return true;
}

INLINE bool read_loosely(Reader *reader, Part part) {
    if (!is_digit(peek(reader, 1))) {
        reader->bare |= (uint8_t)(1 << part);
        return read_digits(reader, part, 1, CODE_BARE + (int)part);
    }
    if (*reader->p == '0') reader->bare &= (uint8_t) ~(1 << part);
    int code = (reader->bare >> part & 1 ? CODE_BARE : CODE_PADDED) + (int)part;
    return !is_digit(peek(reader, 2)) && read_digits(reader, part, 2, code);
}

INLINE bool read_month_name(Reader *reader) {
    for (int month = 0; month < 12 && reader->end - reader->p >= 3; month++) {
        if (memcmp(reader->p, MONTH_NAMES + 3 * month, 3)) continue;
        reader->time->parts[MONTH] = (uint64_t)month + 1;
        reader->p += 3;
        add_code(reader, CODE_MONTH_NAME);
        return true;
    }
    return false;
}

/* After a colon, up to three digits count milliseconds, and need not be padded. */
INLINE void read_fraction(Reader *reader, bool colon) {
    int count = reader->p < reader->end ? count_digits(reader->p + 1, reader->end) : 0;
    if (!count || !(read_one_of(reader, ".,") || (colon && count <= 3 && read_one_of(reader, ":")))) return;
    bool counted = reader->p[-1] == ':';
    if (counted && *reader->p == '0' && count == 2) {
        reader->p--, reader->form--;
        return;
    }
    if (counted && count < 3) reader->bare |= BARE_MILLISECONDS;
    else if (*reader->p == '0') reader->bare &= (uint8_t)~BARE_MILLISECONDS;
    count = MIN(count, MAX_FRACTION);
    reader->time->microseconds = digits_value(0, reader->p, count);
    for (int digits = counted ? 3 : count; digits < MAX_FRACTION; digits++) reader->time->microseconds *= 10;
    reader->p += count;
    add_code(reader,
             counted && reader->bare & BARE_MILLISECONDS ? CODE_MILLISECONDS : CODE_FRACTION + count - 1);
}

INLINE bool read_step(Reader *reader, char step) {
    switch (step) {
    case 'Y': return read_digits(reader, YEAR, 4, CODE_PADDED + YEAR);
    case 'y': return read_digits(reader, YEAR, 2, CODE_SHORT_YEAR);
    case 'b': return read_month_name(reader);
    case 'm': return read_loosely(reader, MONTH);
    case 'd': return read_loosely(reader, DAY);
    case 'H': return read_loosely(reader, HOUR);
    case 'M': return read_loosely(reader, MINUTE);
    case 'S': return read_loosely(reader, SECOND);
    case 'f':
    case 'F': return read_fraction(reader, step == 'F'), true;
    case '/': return read_one_of(reader, "-/.");
    case '-': return read_one_of(reader, "-/. ");
    case 't': return read_one_of(reader, " T:_");
    case '_': return read_one_of(reader, " T:_-");
    case '.': return read_one_of(reader, ":.");
    case ':': return read_one_of(reader, ":.-");
    case ';': return read_one_of(reader, ":");
    case ' ': return read_one_of(reader, " ,") && (read_one_of(reader, " ") || true);
    default: return read_digits(reader, (Part)(step - '0'), 2, CODE_PADDED + step - '0');
    }
}

INLINE bool may_stop(const Reader *reader) {
    bool runs_on = is_digit(peek(reader, 0));
    return is_real_time(reader->time->parts) &&
           (!runs_on || reader->form[-1] == CODE_FRACTION + MAX_FRACTION - 1);
}

/* Reads as much of the pattern as fits. Returns whether that is all of it, or reaches a |. */
INLINE bool read_pattern(Reader reader, const char *step, FoundTime *found) {
    for (bool fits = false;; step++) {
        for (; *step && *step != '|'; step++)
            if (!read_step(&reader, *step)) return fits;
        if (!may_stop(&reader)) return fits;
        found->stop = reader.p, found->time = *reader.time, found->bare = reader.bare;
        found->size = (size_t)(reader.form - found->form);
        fits = true;
        if (!*step) return fits;
    }
}

/* Passes over most patterns by the digits that the text begins with, and the byte after them. */
INLINE bool may_begin(const char *pattern, int digits, uint8_t next) {
    if (*pattern == 'b') return true;
    if (pattern[1] == '1') return digits == (*pattern == 'Y' ? 8 : 6);
    return (digits == 4) == (*pattern == 'Y') && digits <= 4 && (next == ':') == (*pattern == 'H');
}

const char *time_read(const char *const *patterns, Cursor p, Cursor end, uint64_t year, uint8_t bare,
                      FoundTime *found) {
    int digits = count_digits(p, end);
    uint8_t next = p + digits < end ? p[digits] : 0;
    for (; *patterns; patterns++) {
        if (!may_begin(*patterns, digits, next)) continue;
        Time time = {{year, 1, 1}, 0};
        if (read_pattern((Reader){p, end, &time, found->form, bare}, *patterns, found)) break;
    }
    return *patterns;
}

Cursor time_read_parts(Bytes pattern, const Words *words, Cursor p, Cursor end, Time *time) {
    for (size_t i = 0; i < pattern.size; i++) {
        uint8_t step = pattern.at[i], form[LONGEST_TIME_FORM];
        Reader reader = {p, end, time, form, 0};
        switch (step) {
        case 'B': {
            Meaning month = look_up(words, span(p, reader.p = skip_letters(p, end)));
            if (month.kind != WORD_MONTH) return NULL;
            time->parts[MONTH] = month.value;
            break;
        }
        case 'g':
            while (reader.p - p < 3 && read_one_of(&reader, "-/., ")) {}
            break;
        case 'u':
            while (reader.p - p < 3 && peek(&reader, 0) >= 0x80) reader.p++;
            if (reader.p == p) return NULL;
            break;
        default:
            if (is_at(&step, &step + 1, "mdYHMS/;F12345yf-t_.: ")) {
                if (!read_step(&reader, (char)step)) return NULL;
                break;
            }
            if (step == '\\' && ++i < pattern.size) step = pattern.at[i];
            if (p == end || *reader.p++ != step) return NULL;
        }
        p = reader.p;
    }
    return p;
}
