/* Small steps on arrays of strings and numbers, which would be slow in Python. */
#include "../support/intern.h"
#include "batches.h"

CONSTANT(BRACKETED)

KERNEL(strings_as_array, (strings, strings), (bytes, text)) {
    buffer_append(job, &out->text, TEXT("["));
    for (size_t i = 0; i < in->strings.count; i++) {
        if (i) buffer_append(job, &out->text, TEXT(","));
        buffer_append(job, &out->text, string_at(in->strings, i));
    }
    buffer_append(job, &out->text, TEXT("]"));
}

KERNEL(strings_chain, (strings_list, parts), (strings, chained)) {
    for (const Strings *part = in->parts.at; part < in->parts.at + in->parts.count; part++)
        for (size_t i = 0; i < part->count; i++) strings_push(job, &out->chained, string_at(*part, i));
}

/* The strings at `indices`, which rise, give way to `others`. */
KERNEL(strings_replace, (strings, strings)(numbers, indices)(strings, others), (strings, replaced)) {
    require(job, in->indices.count == in->others.count, "the number of strings is wrong");
    for (size_t i = 0, next = 0; i < in->strings.count; i++) {
        bool gives_way = next < in->indices.count && in->indices.at[next] == i;
        strings_push(job, &out->replaced,
                     gives_way ? string_at(in->others, next++) : string_at(in->strings, i));
    }
}

/* A cheap hash, which spares most strings a look-up. The last byte is often a quote. */
INLINE uint64_t filter_bit(Bytes string) {
    return (uint64_t)1 << (string.size < 3 ? 0
                                           : 10 * string.at[string.size - 3] + string.at[string.size - 2]) %
                              64;
}

KERNEL(strings_find, (strings, strings)(strings, wanted), (numbers, indices)) {
    Interner wanted = {0};
    uint64_t filter = 0;
    for (size_t i = 0; i < in->wanted.count; i++) {
        intern(job, &wanted, string_at(in->wanted, i));
        filter |= filter_bit(string_at(in->wanted, i));
    }
    for (size_t i = 0, count = wanted.count; i < in->strings.count; i++) {
        Bytes string = string_at(in->strings, i);
        if ((filter & filter_bit(string)) && intern(job, &wanted, string) < count)
            PUSH(job, &out->indices, uint64_t, i);
    }
}

KERNEL(numbers_range, (size, start)(size, count)(size, step), (numbers, values)) {
    require(job, in->count <= UINT32_MAX, "there are too many numbers");
    uint64_t *values = EXTEND(job, &out->values, uint64_t, in->count);
    for (size_t i = 0; i < in->count; i++) values[i] = in->start + i * in->step;
}

KERNEL(numbers_order, (numbers, values), (numbers, indices)) {
    const uint8_t *order = (const uint8_t *)numbers_order(job, in->values);
    buffer_append(job, &out->indices, (Bytes){order, in->values.count * sizeof(uint64_t)});
}

/* The indices of the values that are among `wanted`, which is sorted. */
KERNEL(numbers_among, (numbers, values)(numbers, wanted), (numbers, indices)) {
    for (size_t i = 0; in->wanted.count && i < in->values.count; i++) {
        const uint64_t *at = in->wanted.at;
        for (size_t count = in->wanted.count; count > 1; count -= count / 2)
            at += at[count / 2] <= in->values.at[i] ? count / 2 : 0;
        if (*at == in->values.at[i]) PUSH(job, &out->indices, uint64_t, i);
    }
}
