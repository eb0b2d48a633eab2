#include "number_forms.h"

#include "../../binding/kernel.h"

CONSTANT(MAX_SLOTS)

INLINE bool takes_number(int code) {
    return code == CODE_TIME || is_code(code, CODE_NUMBER, MAX_DIGITS) ||
           is_code(code, CODE_HEX, 2 * MAX_HEX);
}

/* By form: how many numbers it takes. */
KERNEL(number_forms_count, (strings, forms), (numbers, counts)) {
    uint64_t *counts = EXTEND(job, &out->counts, uint64_t, in->forms.count);
    for (size_t s = 0; s < in->forms.count; s++) {
        Bytes form = string_at(in->forms, s);
        for (size_t i = 0; i + 1 < form.size; i++)
            if (form.at[i] == FIELD) counts[s] += takes_number(form.at[++i]);
    }
}

void put_digits(Job *job, Buffer *out, uint64_t value, int width) {
    uint8_t digits[20], *end = digits + sizeof digits, *p = end;
    for (; value || end - p < width; value /= 10) *--p = (uint8_t)('0' + value % 10);
    buffer_append(job, out, span(p, end));
}

void put_field(Job *job, Buffer *out, int code, uint64_t number, Time *time) {
    if (code == CODE_FIELD) {
        PUSH(job, out, uint8_t, FIELD);
    } else if (code == CODE_TIME) {
        time_from_number(number, time);
    } else if (is_code(code, CODE_NUMBER, MAX_DIGITS)) {
        put_digits(job, out, number, code - CODE_NUMBER + 1);
    } else if (is_code(code, CODE_HEX, 2 * MAX_HEX)) {
        const char *digits = code < CODE_HEX + MAX_HEX ? "0123456789abcdef" : "0123456789ABCDEF";
        for (int i = (code - CODE_HEX) % MAX_HEX; i >= 0; i--)
            PUSH(job, out, uint8_t, (uint8_t)digits[number >> 4 * i & 15]);
    } else if (is_code(code, CODE_PADDED, PARTS)) {
        put_digits(job, out, time->parts[code - CODE_PADDED], code == CODE_PADDED + YEAR ? 4 : 2);
    } else if (is_code(code, CODE_BARE, PARTS)) {
        put_digits(job, out, time->parts[code - CODE_BARE], 1);
    } else {
        require(job, is_code(code, CODE_FRACTION, MAX_FRACTION), "a number form has an unknown code");
        put_digits(job, out, time->microseconds, MAX_FRACTION);
        out->size -= (size_t)(MAX_FRACTION - (code - CODE_FRACTION + 1));
    }
}

KERNEL(number_forms_fill,
       (strings, forms)(numbers, chosen)(numbers_list, slots)(size, limit),
       (strings, strings)) {
    size_t *taken = NEW(job, size_t, in->slots.count), work = 0;
    for (size_t s = 0; s < in->chosen.count; s++) {
        require(job, in->chosen.at[s] < in->forms.count, "an entry has an unknown number form");
        Bytes form = string_at(in->forms, in->chosen.at[s]);
        Time time = NO_TIME;
        /* No form is as much as four times as long as what it prints. */
        require(job, (work += form.size) / 4 <= in->limit, "a column is larger than its block");
        for (size_t i = 0, slot = 0; i < form.size; i++) {
            if (form.at[i] != FIELD) {
                PUSH(job, &out->strings.data, uint8_t, form.at[i]);
                continue;
            }
            require(job, ++i < form.size, "a number form is cut short");
            uint64_t number = 0;
            if (takes_number(form.at[i])) {
                require(job, slot < in->slots.count && taken[slot] < in->slots.at[slot].count,
                        "a number form lacks a number");
                number = in->slots.at[slot].at[taken[slot]++];
                slot++;
            }
            put_field(job, &out->strings.data, form.at[i], number, &time);
            require(job, out->strings.data.size <= in->limit, "a column is larger than its block");
        }
        strings_close(job, &out->strings);
    }
    require(job, out->strings.data.size <= in->limit, "a column is larger than its block");
}
