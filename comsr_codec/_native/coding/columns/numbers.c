#include "numbers.h"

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

void numbers_take(Job *job, Numbers values, Numbers indices, Buffer *out) {
    uint64_t *taken = EXTEND(job, out, uint64_t, indices.count);
    for (size_t i = 0; i < indices.count; i++) taken[i] = number_or_zero(values, indices.at[i]);
}

void numbers_spread(Job *job, Numbers values, Numbers indices, size_t count, Buffer *out) {
    uint64_t *spread = EXTEND(job, out, uint64_t, count);
    for (size_t i = 0; i < indices.count; i++)
        if (indices.at[i] < count) spread[indices.at[i]] = number_or_zero(values, i);
}

void numbers_where(Job *job, Numbers values, uint64_t low, uint64_t high, Buffer *out) {
    buffer_reserve(job, out, values.count * sizeof(uint64_t));
    for (size_t i = 0; i < values.count; i++)
        if (values.at[i] >= low && values.at[i] <= high) PUSH(job, out, uint64_t, i);
}

void numbers_divide(Job *job, Numbers values, uint64_t scale, Buffer *quotients, Buffer *remainders) {
    require(job, scale, "a scale is zero");
    uint64_t *whole = EXTEND(job, quotients, uint64_t, values.count);
    uint64_t *rest = EXTEND(job, remainders, uint64_t, values.count);
    for (size_t i = 0; i < values.count; i++) {
        whole[i] = scale == 1 ? values.at[i] : values.at[i] / scale;
        rest[i] = values.at[i] - whole[i] * scale;
    }
}

void numbers_multiply(Job *job, Numbers quotients, Numbers remainders, uint64_t scale, Buffer *out) {
    uint64_t *values = EXTEND(job, out, uint64_t, quotients.count);
    for (size_t i = 0; i < quotients.count; i++)
        values[i] = quotients.at[i] * scale + number_or_zero(remainders, i);
}

INLINE uint64_t base_of(const uint64_t *values, const uint32_t *anchors, Numbers keys, Numbers bases,
                        size_t i) {
    uint64_t key = number_or_zero(keys, i);
    bool same_key = key && anchors[i] && number_or_zero(keys, anchors[i] - 1) == key;
    return bases.count && !same_key ? number_or_zero(bases, i) : anchors[i] ? values[anchors[i] - 1] : 0;
}

void numbers_subtract(Job *job, Numbers values, Numbers keys, Numbers bases, Buffer *out) {
    const uint32_t *anchors = anchors_of(job, keys, values.count);
    uint64_t *differences = EXTEND(job, out, uint64_t, values.count);
    for (size_t i = 0; i < values.count; i++) {
        uint64_t difference = values.at[i] - base_of(values.at, anchors, keys, bases, i);
        differences[i] = difference << 1 ^ -(difference >> 63);
    }
}

void numbers_add(Job *job, Numbers differences, Numbers keys, Numbers bases, Buffer *out) {
    const uint32_t *anchors = anchors_of(job, keys, differences.count);
    uint64_t *values = EXTEND(job, out, uint64_t, differences.count);
    for (size_t i = 0; i < differences.count; i++)
        values[i] =
            base_of(values, anchors, keys, bases, i) + (differences.at[i] >> 1 ^ -(differences.at[i] & 1));
}

void varints_write(Job *job, Numbers values, Buffer *out) {
    uint8_t *at = buffer_extend(job, out, 10 * values.count);
    for (size_t i = 0; i < values.count; i++) at = varint_put(at, values.at[i]);
    out->size = (size_t)(at - out->at);
}

void varints_read(Job *job, Bytes bytes, size_t count, Buffer *out) {
    require(job, count <= bytes.size, "a stream holds too few numbers");
    uint64_t *values = EXTEND(job, out, uint64_t, count);
    size_t at = 0;
    for (size_t i = 0; i < count; i++) values[i] = varint_get(job, bytes, &at);
    require(job, at == bytes.size, "a stream holds too many numbers");
}
