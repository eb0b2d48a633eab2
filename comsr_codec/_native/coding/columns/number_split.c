#include "../../layout/forms/number_forms.h"

typedef const uint8_t *Cursor;

/* A run of digits; `size` is 0 where there is none. */
typedef struct {
    Cursor at;
    int size;
    uint64_t value;
} Digits;

typedef struct {
    Job *job;
    Buffer *shape;
    Cursor end;
    bool month_first;
    /* Whether the column was last seen to leave a part unpadded. 12 fits either way,
     * and following the habit keeps it in the same shape as 9. */
    bool bare[PARTS];
    bool capitals; /* likewise, for hexadecimal words without letters */
    Cursor hex_end;
} Splitter;

static Digits digits_at(Cursor p, Cursor end, int most) {
    Digits digits = {p, 0, 0};
    for (; p < end && digits.size < most && is_digit(*p); digits.size++)
        digits.value = digits.value * 10 + (uint64_t)(*p++ - '0');
    return digits;
}

/* The digits that follow `before` and one of the separators. */
static Digits digits_after(Digits before, Cursor end, const char *separators, int most) {
    Cursor p = before.at + before.size;
    bool separated = before.size && p < end && *p && strchr(separators, *p);
    return separated ? digits_at(p + 1, end, most) : (Digits){p, 0, 0};
}

static void put_code(Splitter *splitter, int code) {
    buffer_append(splitter->job, splitter->shape, (Bytes){(const uint8_t[]){FIELD, (uint8_t)code}, 2});
}

static bool is_real_time(const uint64_t *parts) {
    uint64_t again[PARTS];
    time_to_parts(time_from_parts(parts), again);
    return parts[YEAR] && !memcmp(parts, again, sizeof again);
}

/* Reads Y-M-D, D-M-Y or M/D/Y, and gives the three runs and the part that each is. */
static bool read_date(Splitter *splitter, Digits first, Digits *runs, Part *order, uint64_t *parts) {
    static const Part ORDERS[3][3] = {{DAY, MONTH, YEAR}, {MONTH, DAY, YEAR}, {YEAR, MONTH, DAY}};
    runs[0] = first;
    runs[1] = digits_after(runs[0], splitter->end, "-/.", MAX_DIGITS);
    runs[2] = digits_after(runs[1], splitter->end, "-/.", MAX_DIGITS);
    for (int attempt = 0; runs[2].size && attempt < 3; attempt++) {
        uint64_t date[PARTS] = {0};
        bool fits = true;
        memcpy(order, ORDERS[attempt < 2 ? attempt ^ splitter->month_first : 2], sizeof ORDERS[0]);
        for (int i = 0; i < 3; i++) {
            fits &= order[i] == YEAR ? runs[i].size == 4 : runs[i].size <= 2;
            date[order[i]] = runs[i].value;
        }
        if (!fits || !is_real_time(date)) continue;
        memcpy(parts, date, sizeof date);
        return true;
    }
    return false;
}

/* Reads H:MM or H:MM:SS. Returns how many runs that is. */
static int read_clock(Cursor end, Digits first, const char *separators, Digits *runs, Part *order,
                      uint64_t *parts) {
    runs[0] = first;
    runs[1] = digits_after(runs[0], end, separators, MAX_DIGITS);
    runs[2] = digits_after(runs[1], end, separators, MAX_DIGITS);
    if (first.size > 2 || first.value > 23 || runs[1].size != 2 || runs[1].value > 59) return 0;
    int count = runs[2].size == 2 && runs[2].value < 60 ? 3 : 2;
    for (int i = 0; i < count; i++) parts[order[i] = (Part)(HOUR + i)] = runs[i].value;
    return count;
}

/* An offset such as +01:00 changes twice a year at most, so it is cheapest left in the shape. */
static Cursor keep_offset(Splitter *splitter, Cursor p) {
    Cursor stop = p;
    if (p < splitter->end && (*p == '+' || *p == '-'))
        for (stop++; stop < splitter->end && stop < p + 6 && (is_digit(*stop) || *stop == ':');) stop++;
    buffer_append(splitter->job, splitter->shape, span(p, stop));
    return stop;
}

/* Takes a date, a time of day, or both. Returns the end of it, or NULL if there is none. */
static Cursor take_time(Splitter *splitter, Digits first, uint64_t *time) {
    Digits runs[PARTS];
    Part order[PARTS];
    uint64_t parts[PARTS] = {1, 1, 1};
    if (first.size > 4) return NULL;
    int count = read_date(splitter, first, runs, order, parts) ? 3 : 0;
    Digits hour = count ? digits_after(runs[2], splitter->end, " T:_", MAX_DIGITS) : first;
    count += read_clock(splitter->end, hour, count ? ":." : ":", runs + count, order + count, parts);
    if (!count) return NULL;
    put_code(splitter, CODE_TIME);
    for (int i = 0; i < count; i++) {
        if (i) PUSH(splitter->job, splitter->shape, uint8_t, runs[i].at[-1]);
        if (runs[i].value < 10) splitter->bare[order[i]] = runs[i].size == 1;
        put_code(splitter, (splitter->bare[order[i]] ? CODE_BARE : CODE_PADDED) + (int)order[i]);
    }
    Digits last = runs[count - 1];
    Digits fraction = digits_after(last, splitter->end, order[count - 1] == SECOND ? ".," : "", MAX_FRACTION);
    if (fraction.size) {
        PUSH(splitter->job, splitter->shape, uint8_t, fraction.at[-1]);
        put_code(splitter, CODE_FRACTION + fraction.size - 1);
        for (last = fraction; fraction.size < MAX_FRACTION; fraction.size++) fraction.value *= 10;
    }
    *time = time_from_parts(parts) * MICROSECONDS + fraction.value;
    return order[count - 1] >= MINUTE ? keep_offset(splitter, last.at + last.size) : last.at + last.size;
}

/* Takes up to MAX_HEX digits of a word that is four or more hexadecimal digits of one case.
 * Returns NULL if p is not in one. */
static Cursor take_hex(Splitter *splitter, Cursor p, bool word_start, uint64_t *number) {
    if (word_start) {
        bool lower = false, upper = false;
        Cursor stop = p;
        for (; stop < splitter->end && (is_digit(*stop) || (is_letter(*stop) && (*stop | 32) <= 'f'));
             stop++) {
            lower |= *stop >= 'a';
            upper |= *stop >= 'A' && *stop <= 'F';
        }
        if (stop - p < 4 || (lower && upper) || (stop < splitter->end && is_letter(*stop))) return NULL;
        splitter->hex_end = stop;
        splitter->capitals = upper || (splitter->capitals && !lower);
    }
    int size = 0;
    for (*number = 0; p < splitter->hex_end && size < MAX_HEX; p++, size++)
        *number = *number << 4 | (uint64_t)(is_digit(*p) ? *p - '0' : (*p | 32) - 'a' + 10);
    if (size) put_code(splitter, CODE_HEX + splitter->capitals * MAX_HEX + size - 1);
    return size ? p : NULL;
}

static Cursor take_decimal(Splitter *splitter, Cursor p, uint64_t *number) {
    Digits digits = digits_at(p, splitter->end, MAX_DIGITS);
    if ((p = take_time(splitter, digits, number))) return p;
    put_code(splitter, CODE_NUMBER + (*digits.at == '0' ? digits.size - 1 : 0));
    *number = digits.value;
    return digits.at + digits.size;
}

size_t number_forms_split(Job *job, Strings strings, Habit habit, StringBuffer *shapes, Buffer *slots) {
    Splitter splitter = {
        .job = job, .shape = &shapes->data, .month_first = habit == MONTH_FIRST, .hex_end = strings.data};
    size_t most = 0;
    for (size_t i = 0; i < strings.count; i++) {
        Bytes string = string_at(strings, i);
        size_t slot = 0;
        splitter.end = string.at + string.size;
        for (Cursor p = string.at; p < splitter.end;) {
            Cursor stop = NULL;
            uint64_t number;
            if (slot < MAX_SLOTS && habit == HEXADECIMAL)
                stop =
                    take_hex(&splitter, p, p == string.at || !(is_letter(p[-1]) || is_digit(p[-1])), &number);
            if (slot < MAX_SLOTS && !stop && is_digit(*p)) stop = take_decimal(&splitter, p, &number);
            if (stop) PUSH(job, &slots[slot++], uint64_t, number);
            else if (*p == FIELD) put_code(&splitter, CODE_FIELD);
            else PUSH(job, splitter.shape, uint8_t, *p);
            p = stop ? stop : p + 1;
        }
        strings_close(job, shapes);
        most = MAX(most, slot);
    }
    return most;
}
