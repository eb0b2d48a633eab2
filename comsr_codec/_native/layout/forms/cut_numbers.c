/* Decimal numbers, dates and times of day, in the spellings that logs use. */
#include "cut_numbers.h"

#include "../times/times.h"

/* Letters that may follow a number as its unit: 5s, 48.0M, 3MiB. */
enum { LONGEST_UNIT = 3 };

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

/* The spellings of times, as patterns of times.h. Of 01/02/2024, the reading that is listed first wins. */
#define WITH_CLOCK(date) date "_H:M:SF", date "|_H;4"
#define NUMERIC_TIMES(first, second)                                                                         \
    {                                                                                                        \
        WITH_CLOCK("Y/m/d"), WITH_CLOCK(first), WITH_CLOCK(second), "H;4;5F", "y/m/d_H;M;SF",                \
            "m/d/y_H;M;SF", "m/d_H;M;SF", "Y12_H;M;SF", "Y12_345F", "y12_345F", "d-b-Y|_H;M;SF",             \
            "Y-b-d_H;M;SF", "d-b_H;M;SF", NULL                                                               \
    }
static const char *const DAY_FIRST_TIMES[] = NUMERIC_TIMES("d/m/Y", "m/d/Y");
static const char *const MONTH_FIRST_TIMES[] = NUMERIC_TIMES("m/d/Y", "d/m/Y");
static const char *const NAMED_TIMES[] = {"b d H;M;SF", "b d Y| H;M;SF", NULL};

/* Most words that begin with a digit are plain numbers, which this tells at a glance. */
static const char *const *patterns_for(const Site *site, Cursor p, Cursor end) {
    if (end - p < (ptrdiff_t)sizeof "1:02:03" - 1) return NULL;
    if (*p >= 'A' && *p <= 'S' && p[3] == ' ' && (is_digit(p[4]) || is_digit(p[5]))) return NAMED_TIMES;
    int digits = count_digits(p, end);
    if (!digits || (digits > 2 && digits % 2) || digits > 8 || end - p < digits + 4) return NULL;
    const char *const *numeric = site && site->month_first ? MONTH_FIRST_TIMES : DAY_FIRST_TIMES;
    uint8_t next = p[digits];
    if (digits > 4) return next != '.' && is_digit(p[digits + 1]) ? numeric : NULL;
    if (next == ' ')
        return p[digits + 1] >= 'A' && p[digits + 1] <= 'S' && p[digits + 4] == ' ' ? numeric : NULL;
    int more = count_digits(p + digits + 1, end);
    if ((next != '-' && next != '/' && next != '.' && next != ':') || more > 2) return NULL;
    /* 10.1.1.234 begins as a date might. */
    uint8_t after = p[digits + 1 + more];
    bool dotted = next == '.' && after == '.' && digits < 4;
    int last = dotted ? count_digits(p + digits + more + 2, end) : 4;
    return last == 2 || last == 4 ? numeric : NULL;
}

Cursor scan_time(Cutter *cutter, Site *site, Cursor p, Cursor end) {
    const char *const *patterns = patterns_for(site, p, end);
    FoundTime found;
    const char *pattern =
        patterns ? time_read(patterns, p, end, LEAP_YEAR, site ? site->bare : 0, &found) : NULL;
    if (!pattern) return NULL;
    if (!site) return found.stop;
    if (!strncmp(pattern, "m/d/Y", 5)) site->month_first = true;
    site->bare = found.bare;
    cut_value(cutter, CODE_TIME, time_to_number(&found.time));
    buffer_append(cutter->job, &cutter->form, (Bytes){found.form, found.size});
    int finer = count_digits(found.stop, end);
    if (!finer || finer > MAX_DIGITS) return found.stop;
    cut_value(cutter, CODE_NUMBER + finer - 1, digits_value(0, found.stop, finer));
    return found.stop + finer;
}

static bool is_unit(Cursor p, Cursor end) {
    if (end - p > LONGEST_UNIT) return false;
    while (p < end && is_letter(*p)) p++;
    return p == end;
}

bool is_number(Cursor p, Cursor end) {
    return p < end && (p = scan_number(NULL, NULL, p, end)) && is_unit(p, end);
}

/* Cuts the whole text as a time, or as a number and its unit, if there is a site. Returns false if it is
 * neither. */
static bool cut_quantity(Cutter *cutter, Site *site, Cursor p, Cursor end) {
    if (p == end) return false;
    Cursor stop = scan_time(cutter, site, p, end);
    bool is_time = stop;
    if (!is_time && !(stop = scan_number(cutter, site, p, end))) return false;
    if (is_unit(stop, end)) {
        if (site) buffer_append(cutter->job, &cutter->form, span(stop, end));
        return true;
    }
    if (is_time && end - stop <= (ptrdiff_t)sizeof " +01:00") {
        if (site) cut_string(cutter, stop, end, cut_literal); /* its zone */
        return true;
    }
    return false;
}

static void cut_quantity_alone(Cutter *cutter, Cursor p, Cursor end) {
    cut_quantity(cutter, cut_site(cutter), p, end);
}

Cut *variable_cut(Cursor p, Cursor end, Cut *spell) {
    return cut_quantity(NULL, NULL, p, end) ? cut_quantity_alone : spell;
}

void cut_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    Site *site = cut_site(cutter);
    size_t start = cutter->form.size, values = cutter->values.size, strings = cutter->strings.count;
    *cut_note(cutter) = (SlotNote){start, site, .spell = spell};
    size_t notes = cutter->notes.size;
    bool quantity =
        !(p < end && same_bytes(span(p, end), cutter->label)) && cut_quantity(cutter, site, p, end);
    Bytes spelling = form_since(cutter, start);
    uint32_t style = quantity ? (uint32_t)hash_bytes(0, spelling.at, spelling.at + spelling.size) : 0;
    site_see(site, style);
    /* Were values of many styles left in the form, the forms would multiply. */
    if (quantity && (is_steady(site) || cutter->strings.count > strings)) {
        ((SlotNote *)(cutter->notes.at + notes))[-1].style = style;
        return;
    }
    cutter->form.size = start;
    cutter->values.size = values;
    cut_string(cutter, p, end, quantity ? cut_quantity_alone : spell);
}
