#include "numbers.h"

#include "../../binding/kernel.h"

uint32_t *anchors_of(Job *job, Numbers keys, size_t count) {
    uint64_t largest = 0;
    for (size_t i = 0; i < keys.count; i++) largest = MAX(largest, keys.at[i]);
    require(job, largest <= UINT32_MAX, "a key is too large");
    uint32_t *anchors = NEW(job, uint32_t, count), *latest = NEW(job, uint32_t, largest + 1);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t key = number_or_zero(keys, i);
        anchors[i] = key && latest[key] ? latest[key] : i;
        latest[key] = i + 1;
    }
    job_free(latest);
    return anchors;
}

/* taken[i] = values[indices[i]], or 0 beyond the values. */
KERNEL(numbers_take, (numbers, values)(numbers, indices), (numbers, taken)) {
    uint64_t *taken = EXTEND(job, &out->taken, uint64_t, in->indices.count);
    for (size_t i = 0; i < in->indices.count; i++) taken[i] = number_or_zero(in->values, in->indices.at[i]);
}

/* `count` zeros but for spread[indices[i]] = values[i]. */
KERNEL(numbers_spread, (numbers, values)(numbers, indices)(size, count), (numbers, spread)) {
    uint64_t *spread = EXTEND(job, &out->spread, uint64_t, in->count);
    for (size_t i = 0; i < in->indices.count; i++)
        if (in->indices.at[i] < in->count) spread[in->indices.at[i]] = number_or_zero(in->values, i);
}

/* The indices of the values from `low` to `high`. */
KERNEL(numbers_where, (numbers, values)(size, low)(size, high), (numbers, indices)) {
    buffer_reserve(job, &out->indices, in->values.count * sizeof(uint64_t));
    for (size_t i = 0; i < in->values.count; i++)
        if (in->values.at[i] >= in->low && in->values.at[i] <= in->high)
            PUSH(job, &out->indices, uint64_t, i);
}

KERNEL(numbers_divide, (numbers, values)(size, scale), (numbers, quotients)(numbers, remainders)) {
    require(job, in->scale, "a scale is zero");
    uint64_t *whole = EXTEND(job, &out->quotients, uint64_t, in->values.count);
    uint64_t *rest = EXTEND(job, &out->remainders, uint64_t, in->values.count);
    for (size_t i = 0; i < in->values.count; i++) {
        whole[i] = in->scale == 1 ? in->values.at[i] : in->values.at[i] / in->scale;
        rest[i] = in->values.at[i] - whole[i] * in->scale;
    }
}

KERNEL(numbers_multiply, (numbers, quotients)(numbers, remainders)(size, scale), (numbers, values)) {
    uint64_t *values = EXTEND(job, &out->values, uint64_t, in->quotients.count);
    for (size_t i = 0; i < in->quotients.count; i++)
        values[i] = in->quotients.at[i] * in->scale + number_or_zero(in->remainders, i);
}

INLINE uint64_t base_of(const uint64_t *values, const uint32_t *anchors, Numbers keys, Numbers bases,
                        size_t i) {
    uint64_t key = number_or_zero(keys, i);
    bool same_key = key && anchors[i] && number_or_zero(keys, anchors[i] - 1) == key;
    return bases.count && !same_key ? number_or_zero(bases, i) : anchors[i] ? values[anchors[i] - 1] : 0;
}

/* Differences from each value's anchor, signs in the low bit. If there are `bases`, they
 * stand in wherever the anchor does not share the value's key. */
KERNEL(numbers_subtract, (numbers, values)(numbers, keys)(numbers, bases), (numbers, differences)) {
    const uint32_t *anchors = anchors_of(job, in->keys, in->values.count);
    uint64_t *differences = EXTEND(job, &out->differences, uint64_t, in->values.count);
    for (size_t i = 0; i < in->values.count; i++) {
        uint64_t difference = in->values.at[i] - base_of(in->values.at, anchors, in->keys, in->bases, i);
        differences[i] = difference << 1 ^ -(difference >> 63);
    }
}

KERNEL(numbers_add, (numbers, differences)(numbers, keys)(numbers, bases), (numbers, values)) {
    const uint32_t *anchors = anchors_of(job, in->keys, in->differences.count);
    uint64_t *values = EXTEND(job, &out->values, uint64_t, in->differences.count);
    for (size_t i = 0; i < in->differences.count; i++)
        values[i] = base_of(values, anchors, in->keys, in->bases, i) +
                    (in->differences.at[i] >> 1 ^ -(in->differences.at[i] & 1));
}

KERNEL(varints_write, (numbers, values), (bytes, data)) {
    uint8_t *at = buffer_extend(job, &out->data, 10 * in->values.count);
    for (size_t i = 0; i < in->values.count; i++) at = varint_put(at, in->values.at[i]);
    out->data.size = (size_t)(at - out->data.at);
}

KERNEL(varints_read, (bytes, data)(size, count), (numbers, values)) {
    require(job, in->count <= in->data.size, "a stream holds too few numbers");
    uint64_t *values = EXTEND(job, &out->values, uint64_t, in->count);
    size_t at = 0;
    for (size_t i = 0; i < in->count; i++) values[i] = varint_get(job, in->data, &at);
    require(job, at == in->data.size, "a stream holds too many numbers");
}
