#include "steps.h"

INLINE bool is_of_date(int code) {
    return is_code(code, CODE_PADDED, HOUR) || is_code(code, CODE_BARE, HOUR) || code == CODE_MONTH_NAME ||
           code == CODE_SHORT_YEAR;
}

/* Returns how many of the eight bytes from a code of the date lead up to the last such code among them. */
static size_t date_size(Cursor p, Cursor end) {
    size_t size = 0;
    for (size_t i = 0; i + 2 <= MIN((size_t)(end - p), 8); i++) {
        if (p[i] != FIELD) continue;
        if (!is_of_date(p[++i])) break;
        size = i + 1;
    }
    return size;
}

/* Returns the size of a padded hour, minute and second with the same byte or none between them, or 0. */
static size_t clock_size(Cursor p, Cursor end) {
    size_t gap = end - p > 2 && p[2] != FIELD;
    if ((size_t)(end - p) < 6 + 2 * gap || (gap && p[2] != p[5])) return 0;
    for (int part = HOUR; part <= SECOND; part++) {
        Cursor field = p + (size_t)(part - HOUR) * (2 + gap);
        if (field[0] != FIELD || field[1] != CODE_PADDED + part) return 0;
    }
    return 6 + 2 * gap;
}

static Step step_of(Job *job, uint8_t code) {
    if (code == CODE_STRING) return (Step){0, STEP_STRING, 0};
    if (code == CODE_ITEM) return (Step){0, STEP_ITEM, 0};
    if (code == CODE_TIME) return (Step){0, STEP_TIME, 0};
    if (code == CODE_SIGNED) return (Step){0, STEP_INTEGER, 0};
    if (is_code(code, CODE_SIGNED, MAX_DECIMALS + 1)) return (Step){0, STEP_DECIMAL, code - CODE_SIGNED};
    if (is_code(code, CODE_NUMBER, MAX_DIGITS)) return (Step){0, STEP_PADDED, code - CODE_NUMBER + 1};
    if (is_code(code, CODE_HEX, 2 * MAX_HEX)) return (Step){0, STEP_HEX, code};
    if (is_code(code, CODE_FRACTION, MAX_FRACTION)) return (Step){0, STEP_FRACTION, code - CODE_FRACTION + 1};
    require(job, is_code(code, CODE_PADDED, 2 * PARTS) || code == CODE_MILLISECONDS,
            "a number form has an unknown code");
    return (Step){0, STEP_PART, code};
}

FormSteps form_steps(Job *job, Buffer *arena, Bytes form) {
    Cursor end = form.at + form.size;
    size_t fields = 0, dates = 0;
    for (Cursor p = form.at; (p = memchr(p, FIELD, (size_t)(end - p))); p += 2)
        fields += p[1] != CODE_FIELD, dates += is_of_date(p[1]);
    Step *step = arena_take(job, arena, (fields + 1) * sizeof(Step) + form.size + 8 * dates + WIDE_MOVE);
    uint8_t *text = (uint8_t *)(step + fields + 1), *start = text;
    FormSteps result = {step, text, form.size};
    for (Cursor p = form.at;;) {
        Cursor field = memchr(p, FIELD, (size_t)(end - p));
        size_t size = (size_t)((field ? field : end) - p);
        text = (uint8_t *)memcpy(text, p, size) + size;
        if (!field) break;
        p = field + 2;
        if (field[1] == CODE_FIELD) {
            *text++ = FIELD;
            continue;
        }
        size_t date = date_size(field, end), clock = clock_size(field, end);
        *step = date    ? (Step){0, STEP_DATE, 0}
                : clock ? (Step){0, STEP_CLOCK, field[2]}
                        : step_of(job, field[1]);
        step++->size = (uint32_t)(text - start);
        if (date) text = (uint8_t *)memcpy(text, field, date) + 8;
        if (date || clock) p = field + date + clock;
        start = text;
    }
    *step = (Step){(uint32_t)(text - start), STEP_END, 0};
    return result;
}
