#include "../../binding/kernel.h"
#include "estimate.h"
#include "number_split.h"
#include "numbers.h"
#include "picks.h"

KERNEL(numbers_take, (numbers, values)(numbers, indices), (numbers, taken)) {
    numbers_take(job, in->values, in->indices, &out->taken);
}

KERNEL(numbers_spread, (numbers, values)(numbers, indices)(size, count), (numbers, spread)) {
    numbers_spread(job, in->values, in->indices, in->count, &out->spread);
}

KERNEL(numbers_where, (numbers, values)(size, low)(size, high), (numbers, indices)) {
    numbers_where(job, in->values, in->low, in->high, &out->indices);
}

KERNEL(numbers_divide, (numbers, values)(size, scale), (numbers, quotients)(numbers, remainders)) {
    numbers_divide(job, in->values, in->scale, &out->quotients, &out->remainders);
}

KERNEL(numbers_multiply, (numbers, quotients)(numbers, remainders)(size, scale), (numbers, values)) {
    numbers_multiply(job, in->quotients, in->remainders, in->scale, &out->values);
}

KERNEL(numbers_subtract, (numbers, values)(numbers, keys)(numbers, bases), (numbers, differences)) {
    numbers_subtract(job, in->values, in->keys, in->bases, &out->differences);
}

KERNEL(numbers_add, (numbers, differences)(numbers, keys)(numbers, bases), (numbers, values)) {
    numbers_add(job, in->differences, in->keys, in->bases, &out->values);
}

KERNEL(varints_write, (numbers, values), (bytes, data)) { varints_write(job, in->values, &out->data); }

KERNEL(varints_read, (bytes, data)(size, count), (numbers, values)) {
    varints_read(job, in->data, in->count, &out->values);
}

KERNEL(estimate_bits, (numbers, values)(numbers, context), (size, bits)) {
    out->bits = estimate_bits(job, in->values, in->context);
}

KERNEL(strings_number, (strings, cells), (numbers, ids)) { strings_number(job, in->cells, &out->ids); }

KERNEL(strings_take, (strings, strings)(numbers, indices)(size, limit), (strings, taken)) {
    strings_take(job, in->strings, in->indices, in->limit, &out->taken);
}

KERNEL(strings_join, (strings, strings), (bytes, text)) { strings_join(job, in->strings, &out->text); }

KERNEL(strings_split, (bytes, text), (strings, strings)) { strings_split(job, in->text, &out->strings); }

CONSTANT(PICK_NEW)

KERNEL(picks_make, (numbers, ids)(numbers, keys)(flag, anchored)(flag, recall), (numbers, picks)) {
    picks_make(job, in->ids, in->keys, in->anchored, in->recall, &out->picks);
}

KERNEL(picks_resolve, (numbers, picks)(numbers, keys), (numbers, chosen)) {
    picks_resolve(job, in->picks, in->keys, &out->chosen);
}

CONSTANT(MAX_SLOTS)
CONSTANT(DAY_FIRST)
CONSTANT(MONTH_FIRST)
CONSTANT(HEXADECIMAL)

KERNEL(number_forms_count, (strings, forms), (numbers, counts)) {
    number_forms_count(job, in->forms, &out->counts);
}

KERNEL(number_forms_fill,
       (strings, forms)(numbers, chosen)(numbers_list, slots)(size, limit),
       (strings, strings)) {
    number_forms_fill(job, in->forms, in->chosen, in->slots.at, in->slots.count, in->limit, &out->strings);
}

KERNEL(number_forms_split, (strings, strings)(size, habit), (strings, forms)(numbers_list, slots)) {
    out->slots.at = NEW(job, Buffer, MAX_SLOTS);
    out->slots.count = number_forms_split(job, in->strings, (Habit)in->habit, &out->forms, out->slots.at);
}
