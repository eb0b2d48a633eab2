/* Small transforms of number arrays, each with its inverse.
 *
 * Several take `keys`, one per element and none above the count of rows. An element's
 * anchor is the latest earlier element with its key, or else the element just before it.
 * Key 0, like leaving the keys out, always means the element just before. */
#pragma once

#include "../../support/arrays.h"

/* By element: 1 + its anchor, so 0 for the first. */
uint32_t *anchors_of(Job *job, Numbers keys, size_t count);

/* Seven bits to a byte, low bits first. */
INLINE uint8_t *varint_put(uint8_t *at, uint64_t value) {
    for (; value > 127; value >>= 7) *at++ = (uint8_t)(value | 128);
    *at++ = (uint8_t)value;
    return at;
}

INLINE uint64_t varint_get(Job *job, Bytes bytes, size_t *at) {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        require(job, *at < bytes.size && shift < 64, "a number is cut short or too long");
        uint8_t byte = bytes.at[(*at)++];
        value |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) return value;
    }
}
