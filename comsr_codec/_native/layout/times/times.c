#include "times.h"

enum { CENTURY = 2000, BARE_MILLISECONDS = 1 << PARTS };

static void add_code(FoundTime *found, int code) {
    found->form[found->size++] = FIELD;
    found->form[found->size++] = (uint8_t)code;
}

static bool read_one_of(FoundTime *found, Cursor end, const char *set) {
    while (found->stop < end && *set && *set != *found->stop) set++;
    if (found->stop == end || !*set) return false;
    found->form[found->size++] = *found->stop++;
    return true;
}

static bool read_digits(FoundTime *found, Cursor end, Part part, int count, int code) {
    for (int i = 0; i < count; i++)
        if (found->stop + i == end || !is_digit(found->stop[i])) return false;
    found->time.parts[part] = digits_value(0, found->stop, count) + (code == CODE_SHORT_YEAR ? CENTURY : 0);
    found->stop += count;
    add_code(found, code);
    return true;
}

static bool read_loosely(FoundTime *found, Cursor end, Part part) {
    int count = count_digits(found->stop, end);
    if (count < 1 || count > 2) return false;
    if (count == 1) found->bare |= (uint8_t)(1 << part);
    else if (*found->stop == '0') found->bare &= (uint8_t)~(1 << part);
    return read_digits(found, end, part, count,
                       (found->bare >> part & 1 ? CODE_BARE : CODE_PADDED) + (int)part);
}

static bool read_month_name(FoundTime *found, Cursor end) {
    for (int month = 0; month < 12 && end - found->stop >= 3; month++) {
        if (memcmp(found->stop, MONTH_NAMES + 3 * month, 3)) continue;
        found->time.parts[MONTH] = (uint64_t)month + 1;
        found->stop += 3;
        add_code(found, CODE_MONTH_NAME);
        return true;
    }
    return false;
}

/* After a colon, up to three digits count milliseconds, and need not be padded. */
static void read_fraction(FoundTime *found, Cursor end, bool colon) {
    int count = found->stop < end ? count_digits(found->stop + 1, end) : 0;
    if (!count || !read_one_of(found, end, colon && count <= 3 ? ".,:" : ".,")) return;
    bool counted = found->stop[-1] == ':';
    if (counted && *found->stop == '0' && count == 2) {
        found->stop--, found->size--;
        return;
    }
    if (counted && count < 3) found->bare |= BARE_MILLISECONDS;
    else if (*found->stop == '0') found->bare &= (uint8_t)~BARE_MILLISECONDS;
    count = MIN(count, MAX_FRACTION);
    found->time.microseconds = digits_value(0, found->stop, count);
    for (int digits = counted ? 3 : count; digits < MAX_FRACTION; digits++) found->time.microseconds *= 10;
    found->stop += count;
    add_code(found,
             counted && found->bare & BARE_MILLISECONDS ? CODE_MILLISECONDS : CODE_FRACTION + count - 1);
}

static bool read_step(FoundTime *found, Cursor end, char step) {
    switch (step) {
    case 'Y': return read_digits(found, end, YEAR, 4, CODE_PADDED + YEAR);
    case 'y': return read_digits(found, end, YEAR, 2, CODE_SHORT_YEAR);
    case 'b': return read_month_name(found, end);
    case 'm': return read_loosely(found, end, MONTH);
    case 'd': return read_loosely(found, end, DAY);
    case 'H': return read_loosely(found, end, HOUR);
    case 'M': return read_loosely(found, end, MINUTE);
    case 'S': return read_loosely(found, end, SECOND);
    case 'f':
    case 'F': return read_fraction(found, end, step == 'F'), true;
    case '/': return read_one_of(found, end, "-/.");
    case '-': return read_one_of(found, end, "-/. ");
    case 't': return read_one_of(found, end, " T:_");
    case '_': return read_one_of(found, end, " T:_-");
    case '.': return read_one_of(found, end, ":.");
    case ':': return read_one_of(found, end, ":.-");
    case ';': return read_one_of(found, end, ":");
    case ' ': return read_one_of(found, end, " ,") && (read_one_of(found, end, " ") || true);
    default: return read_digits(found, end, (Part)(step - '0'), 2, CODE_PADDED + step - '0');
    }
}

INLINE bool may_stop(const FoundTime *found, Cursor end) {
    bool runs_on = found->stop < end && is_digit(*found->stop);
    return is_real_time(found->time.parts) &&
           (!runs_on || found->form[found->size - 1] == CODE_FRACTION + MAX_FRACTION - 1);
}

/* Reads up to a | or the pattern's end, and returns that place. NULL if the text does not fit. */
static const char *read_steps(FoundTime *found, Cursor end, const char *pattern) {
    for (; *pattern && *pattern != '|'; pattern++)
        if (!read_step(found, end, *pattern)) return NULL;
    return may_stop(found, end) ? pattern : NULL;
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
        found->stop = p, found->time = (Time){{year, 1, 1}, 0}, found->bare = bare, found->size = 0;
        const char *rest = read_steps(found, end, *patterns);
        if (!rest) continue;
        while (rest && *rest) {
            FoundTime shorter = *found;
            if (!(rest = read_steps(found, end, rest + 1))) *found = shorter;
        }
        break;
    }
    return *patterns;
}
