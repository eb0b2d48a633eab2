/* Finding the number form of each string in a column. None of this is format. */
#include "../../binding/kernel.h"
#include "../../layout/forms/number_forms.h"
#include "../../layout/times/times.h"

/* A habit says how to read what is ambiguous: 01/02/2024, or a word such as 4e07. */
enum { DAY_FIRST, MONTH_FIRST, HEXADECIMAL };
CONSTANT(DAY_FIRST)
CONSTANT(MONTH_FIRST)
CONSTANT(HEXADECIMAL)

/* The spellings of times, as patterns of times.h. Of 01/02/2024, the reading that is listed first wins. */
#define CLOCK "|tH.4|.5f"
static const char *const DAY_FIRST_TIMES[] = {"Y/m/d" CLOCK, "d/m/Y" CLOCK, "m/d/Y" CLOCK, "H;4|;5f", NULL};
static const char *const MONTH_FIRST_TIMES[] = {"Y/m/d" CLOCK, "m/d/Y" CLOCK, "d/m/Y" CLOCK, "H;4|;5f", NULL};

typedef struct {
    Job *job;
    Buffer *form;
    Cursor end;
    const char *const *times;
    uint8_t bare;  /* see FoundTime */
    bool capitals; /* of the last hexadecimal word that had letters */
    Cursor hex_end;
} Splitter;

static void put_code(Splitter *splitter, int code) {
    buffer_append(splitter->job, splitter->form, (Bytes){(const uint8_t[]){FIELD, (uint8_t)code}, 2});
}

/* An offset such as +01:00 changes twice a year at most, so it is cheapest left in the form. */
static Cursor keep_offset(Splitter *splitter, Cursor p) {
    Cursor stop = p;
    if (p < splitter->end && (*p == '+' || *p == '-'))
        for (stop++; stop < splitter->end && stop < p + 6 && (is_digit(*stop) || *stop == ':');) stop++;
    buffer_append(splitter->job, splitter->form, span(p, stop));
    return stop;
}

/* Most numbers are plainly no times. A colon must follow the first digits, or two more runs with a year at
 * either end. */
INLINE bool may_be_time(int digits, Cursor after, Cursor end) {
    if (digits > 4 || end - after < 3 || *after < '-' || *after > ':') return false;
    if (digits == 4 || *after == ':') return true;
    Cursor second = after + 2 + is_digit(after[2]);
    return digits < 3 && end - second > 4 && is_digit(second[3]) && is_digit(second[4]);
}

/* Takes a date, a time of day, or both. Returns the end of it, or NULL if there is none. */
static Cursor take_time(Splitter *splitter, Cursor p, uint64_t *number) {
    FoundTime found;
    if (!time_read(splitter->times, p, splitter->end, 1, splitter->bare, &found)) return NULL;
    splitter->bare = found.bare;
    *number = time_to_number(&found.time);
    put_code(splitter, CODE_TIME);
    buffer_append(splitter->job, splitter->form, (Bytes){found.form, found.size});
    bool has_clock = memchr(found.form, CODE_PADDED + MINUTE, found.size);
    return has_clock ? keep_offset(splitter, found.stop) : found.stop;
}

/* Takes up to MAX_HEX digits of a word that is four or more hexadecimal digits of one case.
 * Returns NULL if p is not in one. */
static Cursor take_hex(Splitter *splitter, Cursor p, bool word_start, uint64_t *number) {
    if (word_start) {
        bool lower = false, upper = false;
        Cursor stop = scan_hex(p, splitter->end, &lower, &upper);
        if (stop - p < 4) return NULL;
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
    int digits = count_digits(p, splitter->end);
    digits = MIN(digits, MAX_DIGITS);
    Cursor after = p + digits, stop;
    if (may_be_time(digits, after, splitter->end) && (stop = take_time(splitter, p, number))) return stop;
    put_code(splitter, CODE_NUMBER + (*p == '0' ? digits - 1 : 0));
    *number = digits_value(0, p, digits);
    return after;
}

/* Slot k gets the k-th number of each string that has one. */
KERNEL(number_forms_split, (strings, strings)(size, habit), (strings, forms)(numbers_list, slots)) {
    Buffer *slots = out->slots.at = NEW(job, Buffer, MAX_SLOTS);
    Splitter splitter = {.job = job,
                         .form = &out->forms.data,
                         .times = in->habit == MONTH_FIRST ? MONTH_FIRST_TIMES : DAY_FIRST_TIMES,
                         .hex_end = in->strings.data};
    size_t most = 0;
    for (size_t i = 0; i < in->strings.count; i++) {
        Bytes string = string_at(in->strings, i);
        size_t slot = 0;
        splitter.end = string.at + string.size;
        for (Cursor p = string.at; p < splitter.end;) {
            Cursor stop = NULL;
            uint64_t number;
            if (slot < MAX_SLOTS && in->habit == HEXADECIMAL)
                stop = take_hex(&splitter, p, p == string.at || !is_alphanumeric(p[-1]), &number);
            if (slot < MAX_SLOTS && !stop && is_digit(*p)) stop = take_decimal(&splitter, p, &number);
            if (stop) PUSH(job, &slots[slot++], uint64_t, number);
            else if (*p == FIELD) put_code(&splitter, CODE_FIELD);
            else PUSH(job, splitter.form, uint8_t, *p);
            p = stop ? stop : p + 1;
        }
        strings_close(job, &out->forms);
        most = MAX(most, slot);
    }
    out->slots.count = most;
}
