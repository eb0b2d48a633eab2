#include "match_values.h"

#include "cut_numbers.h"

static const uint32_t SCALES[MAX_FRACTION + 1] = {1000000, 100000, 10000, 1000, 100, 10, 1};

INLINE Cursor match_part(Cursor p, Cursor end, int code, Time *time) {
    if (is_code(code, CODE_PADDED, 2 * PARTS)) {
        int part = (code - CODE_PADDED) % PARTS, most = part == YEAR ? 4 : 2;
        return match_padded(p, end, code < CODE_BARE ? most : 1, most, &time->parts[part]);
    }
    if (code == CODE_MONTH_NAME) {
        for (size_t month = 0; month < 12 && end - p >= 3; month++)
            if (!memcmp(p, MONTH_NAMES + 3 * month, 3)) return time->parts[MONTH] = month + 1, p + 3;
        return NULL;
    }
    if (code == CODE_SHORT_YEAR) {
        p = match_padded(p, end, 2, 2, &time->parts[YEAR]);
        time->parts[YEAR] += CENTURY;
        return p;
    }
    int digits = code == CODE_MILLISECONDS ? 3 : code - CODE_FRACTION + 1;
    p = match_padded(p, end, code == CODE_MILLISECONDS ? 1 : digits, digits, &time->microseconds);
    time->microseconds *= SCALES[digits];
    return p;
}

Cursor match_time(Cursor p, Cursor end, Bytes codes, KnownMinute *known, uint64_t *value) {
    Time time = {{LEAP_YEAR, 1, 1}, 0};
    KnownMinute found = {{p, 0}, {0}, 0};
    bool is_known = known->text.size && begins_with(p, end, known->text);
    if (is_known) p += known->text.size, codes = known->rest;
    for (Cursor code = codes.at, last = code + codes.size; p && code < last; code++) {
        if (*code != FIELD) {
            p = p < end && *p == *code ? p + 1 : NULL;
            continue;
        }
        if (code[1] == CODE_PADDED + SECOND || code[1] == CODE_BARE + SECOND)
            found.text = span(found.text.at, p), found.rest = span(code, last);
        p = match_part(p, end, *++code, &time);
    }
    if (!p || (is_known ? time.parts[SECOND] >= 60 : !is_real_time(time.parts))) return NULL;
    uint64_t within = time.parts[SECOND] * MICROSECONDS + time.microseconds;
    if (!is_known) found.minute = time_to_number(&time) - within, *known = found;
    *value = known->minute + within;
    return p;
}
