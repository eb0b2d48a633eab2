/* Decimal numbers, dates and times of day, in the spellings that logs use. */
#include "cutter.h"

static int count_digits(Cursor p, Cursor end) {
    int count = 0;
    while (p + count < end && count <= MAX_DIGITS && is_digit(p[count])) count++;
    return count;
}

static uint64_t digits_value(uint64_t value, Cursor p, int count) {
    while (count--) value = 10 * value + (uint64_t)(*p++ - '0');
    return value;
}

Cursor scan_number(Cutter *cutter, Site *site, Cursor p, Cursor end) {
    bool negative = *p == '-';
    p += negative;
    int digits = count_digits(p, end);
    if (!digits || digits > MAX_DIGITS) return NULL;
    bool padded = *p == '0' && digits > 1;
    Cursor stop = p + digits;
    int decimals = stop < end && *stop == '.' ? count_digits(stop + 1, end) : 0;
    if (decimals && (padded || digits + decimals > MAX_DIGITS)) return NULL;
    uint64_t value = digits_value(digits_value(0, p, digits), stop + (decimals > 0), decimals);
    bool is_unsigned = padded || value >> 63;
    if ((negative && (is_unsigned || !value)) || (decimals && is_unsigned)) return NULL;
    if (site) {
        if (padded || digits < site->width) site->width = (uint8_t)(padded ? digits : 0);
        if (is_unsigned || (digits == site->width && !negative && !decimals))
            cut_value(cutter, CODE_NUMBER + (digits == site->width ? digits - 1 : 0), value);
        else cut_value(cutter, CODE_SIGNED + decimals, negative ? -value : value);
    }
    return decimals ? stop + 1 + decimals : stop;
}

/* The spellings of times. In these patterns:
 *   Y y     the year in four digits, in two           b       the month's name
 *   m d H   month, day and hour in one digit or two   M S     minute and second, likewise
 *   1 to 5  month to second, in exactly two digits    f       a fraction of a second, if there is one
 *   /       one of - / .                              -       the same, or a blank
 *   _       what may part a date from a time          :       one of : . -
 *   ;       a colon                                   space   blanks, or a comma and a blank */
static const char *const NUMERIC_TIMES[] = {
    "Y/m/d_H:M:Sf", "Y/m/d_H;4", "Y/m/d",        "d/m/Y_H:M:Sf", "d/m/Y_H;4",    "d/m/Y",      "m/d/Y_H:M:Sf",
    "m/d/Y_H;4",    "m/d/Y",     "H;4;5f",       "y/m/d_H;M;Sf", "m/d/y_H;M;Sf", "m/d_H;M;Sf", "Y12_H;M;Sf",
    "Y12_345f",     "y12_345f",  "d-b-Y_H;M;Sf", "d-b-Y",        "Y-b-d_H;M;Sf", "d-b_H;M;Sf", NULL};
static const char *const NAMED_TIMES[] = {"b d H;M;Sf", "b d Y H;M;Sf", "b d Y", NULL};

/* Times without a year fall in a leap year, so that 29 February is one. */
enum { CENTURY = 2000, LONGEST_SPELLING = 48, BARE_MILLISECONDS = 1 << PARTS };

typedef struct {
    Cursor p, end;
    uint64_t parts[PARTS], microseconds;
    uint8_t form[LONGEST_SPELLING];
    size_t size;
    uint8_t bare; /* as in Site */
} TimeReader;

static void add_code(TimeReader *reader, int code) {
    reader->form[reader->size++] = FIELD;
    reader->form[reader->size++] = (uint8_t)code;
}

static bool read_one_of(TimeReader *reader, const char *set) {
    while (reader->p < reader->end && *set && *set != *reader->p) set++;
    if (reader->p == reader->end || !*set) return false;
    reader->form[reader->size++] = *reader->p++;
    return true;
}

static bool read_digits(TimeReader *reader, Part part, int count, int code) {
    for (int i = 0; i < count; i++)
        if (reader->p + i == reader->end || !is_digit(reader->p[i])) return false;
    reader->parts[part] = digits_value(0, reader->p, count) + (code == CODE_SHORT_YEAR ? CENTURY : 0);
    reader->p += count;
    add_code(reader, code);
    return true;
}

/* 12 fits with padding and without, and follows the site's habit so as to keep to one form. */
static bool read_loosely(TimeReader *reader, Part part) {
    int count = count_digits(reader->p, reader->end);
    if (count < 1 || count > 2) return false;
    if (count == 1) reader->bare |= (uint8_t)(1 << part);
    else if (*reader->p == '0') reader->bare &= (uint8_t)~(1 << part);
    return read_digits(reader, part, count, (reader->bare >> part & 1 ? CODE_BARE : CODE_PADDED) + (int)part);
}

static bool read_month_name(TimeReader *reader) {
    for (int month = 0; month < 12 && reader->end - reader->p >= 3; month++) {
        if (memcmp(reader->p, MONTH_NAMES + 3 * month, 3)) continue;
        reader->parts[MONTH] = (uint64_t)month + 1;
        reader->p += 3;
        add_code(reader, CODE_MONTH_NAME);
        return true;
    }
    return false;
}

/* After a colon, up to three digits count milliseconds, and need not be padded. */
static void read_fraction(TimeReader *reader) {
    int count = reader->p < reader->end ? count_digits(reader->p + 1, reader->end) : 0;
    if (!count || !read_one_of(reader, count > 3 ? ".," : ".,:")) return;
    bool counted = reader->p[-1] == ':';
    if (counted && *reader->p == '0' && count == 2) {
        reader->p--, reader->size--;
        return;
    }
    if (counted && count < 3) reader->bare |= BARE_MILLISECONDS;
    else if (*reader->p == '0') reader->bare &= (uint8_t)~BARE_MILLISECONDS;
    count = MIN(count, MAX_FRACTION);
    reader->microseconds = digits_value(0, reader->p, count);
    for (int digits = counted ? 3 : count; digits < MAX_FRACTION; digits++) reader->microseconds *= 10;
    reader->p += count;
    add_code(reader,
             counted && reader->bare & BARE_MILLISECONDS ? CODE_MILLISECONDS : CODE_FRACTION + count - 1);
}

static bool read_step(TimeReader *reader, char step) {
    switch (step) {
    case 'Y': return read_digits(reader, YEAR, 4, CODE_PADDED + YEAR);
    case 'y': return read_digits(reader, YEAR, 2, CODE_SHORT_YEAR);
    case 'b': return read_month_name(reader);
    case 'm': return read_loosely(reader, MONTH);
    case 'd': return read_loosely(reader, DAY);
    case 'H': return read_loosely(reader, HOUR);
    case 'M': return read_loosely(reader, MINUTE);
    case 'S': return read_loosely(reader, SECOND);
    case 'f': return read_fraction(reader), true;
    case '/': return read_one_of(reader, "-/.");
    case '-': return read_one_of(reader, "-/. ");
    case '_': return read_one_of(reader, " T:_-");
    case ':': return read_one_of(reader, ":.-");
    case ';': return read_one_of(reader, ":");
    case ' ': return read_one_of(reader, " ,") && (read_one_of(reader, " ") || true);
    default: return read_digits(reader, (Part)(step - '0'), 2, CODE_PADDED + step - '0');
    }
}

static bool is_real(const uint64_t *parts) {
    static const uint8_t DAYS[] = {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    uint64_t year = parts[YEAR];
    bool leap = year % 4 == 0 && (year % 100 || year % 400 == 0);
    return year && parts[MONTH] <= 12 && parts[DAY] && parts[DAY] <= DAYS[parts[MONTH]] &&
           (leap || parts[MONTH] != 2 || parts[DAY] < 29) && parts[HOUR] < 24 && parts[MINUTE] < 60 &&
           parts[SECOND] < 60;
}

static bool read_time(TimeReader *reader, const char *pattern) {
    while (*pattern)
        if (!read_step(reader, *pattern++)) return false;
    /* Only the digits of a fraction finer than microseconds may follow. */
    bool runs_on = reader->p < reader->end && is_digit(*reader->p);
    return is_real(reader->parts) &&
           (!runs_on || reader->form[reader->size - 1] == CODE_FRACTION + MAX_FRACTION - 1);
}

/* Whether the pattern can begin with so many digits and then this byte. */
static bool may_begin(const char *pattern, int digits, uint8_t next) {
    if (pattern[1] == '1') return digits == (*pattern == 'Y' ? 8 : 6);
    if (*pattern == 'b') return true;
    return (digits == 4) == (*pattern == 'Y') && digits <= 4 && (next == ':') == (*pattern == 'H');
}

/* Most words that begin with a digit are plain numbers, which this tells at a glance. */
static const char *const *patterns_for(Cursor p, Cursor end) {
    if (end - p < (ptrdiff_t)sizeof "1:02:03" - 1) return NULL;
    if (*p >= 'A' && *p <= 'S' && p[3] == ' ' && (is_digit(p[4]) || is_digit(p[5]))) return NAMED_TIMES;
    int digits = count_digits(p, end);
    if (!digits || (digits > 2 && digits % 2) || digits > 8 || end - p < digits + 4) return NULL;
    uint8_t next = p[digits];
    if (digits > 4) return next != '.' && is_digit(p[digits + 1]) ? NUMERIC_TIMES : NULL;
    if (next == ' ')
        return p[digits + 1] >= 'A' && p[digits + 1] <= 'S' && p[digits + 4] == ' ' ? NUMERIC_TIMES : NULL;
    int more = count_digits(p + digits + 1, end);
    if ((next != '-' && next != '/' && next != '.' && next != ':') || more > 2) return NULL;
    /* 10.1.1.234 begins as a date might. */
    uint8_t after = p[digits + 1 + more];
    bool dotted = next == '.' && after == '.' && digits < 4;
    int last = dotted ? count_digits(p + digits + more + 2, end) : 4;
    return last == 2 || last == 4 ? NUMERIC_TIMES : NULL;
}

static bool try_pattern(TimeReader *reader, const Site *site, Cursor p, Cursor end, const char *pattern) {
    reader->p = p, reader->end = end, reader->size = reader->microseconds = 0;
    reader->bare = site ? site->bare : 0;
    memcpy(reader->parts, (uint64_t[PARTS]){CENTURY, 1, 1}, sizeof reader->parts);
    return read_time(reader, pattern);
}

Cursor scan_time(Cutter *cutter, Site *site, Cursor p, Cursor end) {
    const char *const *pattern = patterns_for(p, end);
    TimeReader reader, other;
    if (!pattern) return NULL;
    int digits = count_digits(p, end);
    while (*pattern &&
           !(may_begin(*pattern, digits, p[digits]) && try_pattern(&reader, site, p, end, *pattern)))
        pattern++;
    if (!*pattern) return NULL;
    if (!site) return reader.p;
    /* The patterns with the month first stand three after their twins with the day first. */
    if (!strncmp(*pattern, "m/d/Y", 5)) site->month_first = true;
    if (!strncmp(*pattern, "d/m/Y", 5) && site->month_first && try_pattern(&other, site, p, end, pattern[3]))
        reader = other;
    site->bare = reader.bare;
    cut_value(cutter, CODE_TIME, time_from_parts(reader.parts) * MICROSECONDS + reader.microseconds);
    buffer_append(cutter->job, &cutter->form, (Bytes){reader.form, reader.size});
    int finer = count_digits(reader.p, end);
    if (!finer || finer > MAX_DIGITS) return reader.p;
    cut_value(cutter, CODE_NUMBER + finer - 1, digits_value(0, reader.p, finer));
    return reader.p + finer;
}
