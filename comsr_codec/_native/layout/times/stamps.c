#include "stamps.h"

enum { SHORTEST_STAMP = 5, LONGEST_STAMP = 80, UNSET = 10000 };

INLINE Cursor skip_some(Cursor p, Cursor end, const char *set) {
    for (int count = 0; count < 3 && is_at(p, end, set); count++) p++;
    return p;
}

/* A weekday, or a word such as "at". */
static Cursor skip_filler(const Words *words, Cursor p, Cursor end) {
    Cursor stop = skip_letters(p, end);
    return stop > p && look_up(words, span(p, stop)).kind == WORD_FILLER ? skip_some(stop, end, " ,.=") : p;
}

/* Seconds, or their thousandths, millionths or billionths, from 2001 to 2064. Go prints 1.75e+09. */
static Cursor read_count(Cursor p, Cursor end, Stamp *stamp) {
    int digits = count_digits(p, end), taken = 0;
    if (!is_at(p, end, "12") || digits % 3 != 1) return NULL;
    Cursor stop = p + digits;
    if (is_at(stop, end, ".") && count_digits(stop + 1, end)) stop += 1 + count_digits(stop + 1, end);
    int64_t time = 0;
    for (; taken < 16; p += p < stop)
        if (p == stop || *p != '.') time = 10 * time + (p < stop ? *p - '0' : 0), taken++;
    int exponent = starts_with(stop, end, "e+09") ? 4 : starts_with(stop, end, "e9") ? 2 : 0;
    if (exponent ? digits != 1 : digits < 10 || (stop < end && is_alphanumeric(*stop))) return NULL;
    *stamp = (Stamp){.time = time};
    return stop + exponent;
}

static Cursor read_offset(Cursor p, Cursor end, bool is_named, Stamp *stamp) {
    int digits = is_at(p, end, "+-") ? count_digits(p + 1, end) : 0;
    if (digits != 2 && digits != 4 && !(digits == 1 && is_named)) return NULL;
    Cursor stop = p + 1 + digits;
    uint64_t hours = digits_value(0, p + 1, MIN(digits, 2)), minutes = 0;
    if (digits < 4 && is_at(stop, end, ":") && count_digits(stop + 1, end) == 2) stop += 3;
    if (stop - p > 3) minutes = digits_value(0, stop - 2, 2);
    if (hours > 14 || minutes % 15 || skip_letters(stop, end) > stop) return NULL;
    stamp->offset = (int16_t)((*p == '-' ? -1 : 1) * (int)(60 * hours + minutes));
    stamp->lacks &= (uint8_t)~LACKS_ZONE;
    return stop;
}

/* AM or PM, a zone by name or offset or both, and the year as `date` prints it. */
static Cursor read_ending(const Words *words, Cursor p, Cursor end, Time *time, Stamp *stamp) {
    for (int count = 0; count < 4; count++) {
        Cursor at = starts_with(p, end, "\u202f") ? p + 3 : p + is_at(p, end, " "),
               stop = skip_letters(at, end);
        Meaning word = stop > at && !is_at(stop, end, "_=/") ? look_up(words, span(at, stop)) : (Meaning){0};
        uint64_t year = count_digits(at, end) == 4 ? digits_value(0, at, 4) : 0;
        if (word.kind == WORD_HALF_DAY && !count && time->parts[HOUR] <= 12) {
            time->parts[HOUR] = time->parts[HOUR] % 12 + word.value;
        } else if (word.kind >= WORD_ZONE && (at == p || (stop - at > 1 && at[1] < 'a'))) {
            if (stamp->lacks & LACKS_ZONE)
                stamp->offset = (int16_t)(15 * (word.value - 64)), stamp->zone = word.kind;
            stamp->lacks &= (uint8_t)~LACKS_ZONE;
            if (word.value == 64) stop = read_offset(stop, end, true, stamp) ?: stop;
        } else if (time->parts[YEAR] == UNSET && year >= 1970 && year < 2100 && !is_at(at + 4, end, "-/.")) {
            time->parts[YEAR] = year, stop = at + 4;
        } else if (!(stamp->lacks & LACKS_ZONE) || !(stop = read_offset(at, end, false, stamp))) break;
        p = stop;
    }
    return p;
}

/* What the first of the clocks makes of 09:04:05.120, in a fraction of the time. */
static Cursor read_usual_clock(Cursor p, Cursor end, Time *time) {
    if (end - p < 10) return NULL;
    uint64_t digits = load_word(p) ^ load_word((Cursor) "00:00:00"), tens = 10 * digits + (digits >> 8);
    if ((digits | (digits + 0x0606000606000606u)) & 0xF0F0FFF0F0FFF0F0u || is_digit(p[8]) || p[8] == ':')
        return NULL;
    time->parts[HOUR] = tens & 255, time->parts[MINUTE] = tens >> 24 & 255,
    time->parts[SECOND] = tens >> 48 & 255;
    int count = is_at(p + 8, end, ".,") ? count_digits(p + 9, end) : 0;
    time->microseconds = digits_value(0, p + 9, MIN(count, MAX_FRACTION));
    for (int taken = count; taken < MAX_FRACTION; taken++) time->microseconds *= 10;
    return p + 8 + (count ? 1 + count : 0);
}

static Cursor read_clock(Spellings *spellings, size_t choices, Cursor p, Cursor end, Time *time) {
    Cursor usual = read_usual_clock(p, end, time);
    if (usual) return usual;
    for (size_t i = 0; i < MIN(choices, spellings->clocks.count); i++) {
        Time read = *time;
        Cursor stop = time_read_parts(string_at(spellings->clocks, i), spellings->words, p, end, &read);
        if (!stop) continue;
        int more = count_digits(stop, end);
        if (more && (stop - p < 7 || !is_at(stop - 7, end, ".,"))) continue;
        *time = read;
        return stop + more;
    }
    return NULL;
}

static void settle(Time time, Stamp *stamp) {
    uint64_t *parts = time.parts;
    if (parts[YEAR] == UNSET) parts[YEAR] = ANY_YEAR, stamp->lacks |= LACKS_YEAR;
    bool is_leap_second = parts[SECOND] == 60;
    parts[SECOND] -= is_leap_second;
    if (!is_real_time(parts)) stamp->lacks = LACKS_TIME;
    else stamp->time = (int64_t)time_to_number(&time) - UNIX_EPOCH + is_leap_second * SECOND_SPAN;
}

static Cursor read_on_last_date(Spellings *spellings, Cursor p, Cursor end, Stamp *stamp) {
    size_t size = spellings->last_size;
    if (!size || (size_t)(end - p) < size || memcmp(p, spellings->last, size)) return NULL;
    Time time = spellings->last_date;
    Stamp read = {.lacks = LACKS_ZONE, .spelling = spellings->last_spelling};
    if (!(p = read_clock(spellings, time.parts[YEAR] == UNSET ? 1 : SIZE_MAX, p + size, end, &time)))
        return NULL;
    p = read_ending(spellings->words, p, end, &time, &read);
    settle(time, &read);
    return read.lacks == LACKS_TIME ? NULL : (*stamp = read, p);
}

/* Passes over most patterns by how many digits the text begins with. */
INLINE bool may_begin(Bytes pattern, int digits) {
    if (pattern.size < 2 || pattern.at[0] == 'B') return pattern.size >= 2 && !digits;
    int first = pattern.at[0] == 'Y' ? 4 : 2;
    if (is_digit(pattern.at[1])) return digits >= first + 2;
    return digits == first || (digits == 1 && first == 2);
}

static uint32_t dates_for(Spellings *spellings, int digits) {
    uint32_t *dates = &spellings->by_digits[digits];
    for (size_t i = *dates ? 0 : MIN(spellings->dates.count, 32); i--;)
        *dates |= (uint32_t)may_begin(string_at(spellings->dates, i), digits) << i;
    return *dates;
}

/* The first spelling that gives a real time counts, or else the first that fits with a year. */
static Cursor read_dated(Spellings *spellings, Cursor p, Cursor end, Leeway leeway, Stamp *stamp) {
    Cursor unreal = read_on_last_date(spellings, p, end, stamp);
    if (unreal) return unreal;
    int digits = count_digits(p, end);
    if (digits && digits <= 2 && !is_at(p + digits, end, "-/., ") &&
        skip_letters(p + digits, end) == p + digits)
        return NULL;
    if (digits > 2 && (digits % 2 || (digits == 10 && !is_at(p + digits, end, ":")))) return NULL;
    if (digits && digits <= 4 && is_at(p + digits, end, ".:/-") && count_digits(p + digits + 1, end) > 2)
        return NULL;
    for (uint32_t left = p < end ? dates_for(spellings, MIN(digits, 6)) : 0; left; left &= left - 1) {
        size_t i = (size_t)__builtin_ctz(left);
        Bytes pattern = string_at(spellings->dates, i);
        Time time = {{UNSET, 1, 1}, 0};
        Cursor date_end = time_read_parts(pattern, spellings->words, p, end, &time);
        if (!date_end) continue;
        Time date = time;
        bool has_year = time.parts[YEAR] != UNSET;
        Cursor clock = skip_filler(spellings->words, skip_some(date_end, end, " T:_-|,\t@"), end),
               stop = NULL;
        if (clock > date_end || date_end - p >= 8)
            stop = read_clock(spellings, has_year ? SIZE_MAX : 1, clock, end, &time);
        Stamp read = {.lacks = LACKS_ZONE, .spelling = (uint8_t)(i + 1)};
        if (stop) stop = read_ending(spellings->words, stop, end, &time, &read);
        else if (leeway == OR_DATE_ALONE && has_year &&
                 (date_end == end || (*date_end == ' ' && skip_letters(date_end + 1, end) > date_end + 1)))
            stop = date_end;
        else continue;
        settle(time, &read);
        if (read.lacks != LACKS_TIME && stop > clock && clock - p <= LONGEST_DATE) {
            memcpy(spellings->last, p, spellings->last_size = (uint8_t)(clock - p));
            spellings->last_spelling = read.spelling, spellings->last_date = date;
        }
        if (read.lacks != LACKS_TIME) return *stamp = read, stop;
        if (!unreal && has_year && count_digits(p, end) <= 4) *stamp = read, unreal = stop;
    }
    return unreal;
}

Cursor stamp_read(Spellings *spellings, Cursor p, Cursor end, Leeway leeway, Stamp *stamp) {
    end = p + MIN(end - p, LONGEST_STAMP);
    Cursor letters = skip_letters(p, end), stop = NULL;
    if (letters > p) {
        uint8_t kind = look_up(spellings->words, span(p, letters)).kind;
        if (kind != WORD_MONTH && kind != WORD_FILLER) return NULL;
        if (kind == WORD_MONTH) stop = read_dated(spellings, p, end, leeway, stamp);
        return stop ?: read_dated(spellings, skip_some(letters, end, " ,."), end, leeway, stamp);
    }
    if (end - p < SHORTEST_STAMP || !is_digit(*p)) return NULL;
    if ((stop = read_dated(spellings, p, end, leeway, stamp)) || leeway == WITH_DATE) return stop;
    Time time = {{1970, 1, 1}, 0};
    if (!(stop = read_clock(spellings, 1, p, end, &time))) return read_count(p, end, stamp);
    Stamp read = {.lacks = LACKS_ZONE | LACKS_DATE};
    stop = read_ending(spellings->words, stop, end, &time, &read);
    settle(time, &read);
    return read.lacks == LACKS_TIME ? NULL : (*stamp = read, stop);
}
