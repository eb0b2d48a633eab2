/* Sixteen 16-bit lanes, and sets of mixer weights: all the vector code there is.
 * Each operation has an AVX2 body and a portable body with the same result for every input. */
#pragma once

#include "../../support/bits.h"

enum { LANES = 16, RUN = 8 };

/* A mixer weight has 28 fractional bits. Bounded thus, no step can overflow it. */
enum { WEIGHT_ONE = 1 << 28, WEIGHT_MAX = 7 * WEIGHT_ONE };

/* Unrolled, the portable bodies would take minutes to compile. */
#if defined(CSR_AVX2) && !defined(CSR_SANITIZE)
#define UNROLLED _Pragma("GCC unroll 32")
#else
#define UNROLLED
#endif

#ifdef CSR_AVX2
#include <immintrin.h>

typedef union {
    int16_t at[LANES];
    __m256i all;
} Lanes;

#define LANEWISE(name, intrinsic, portable)                                                                  \
    INLINE Lanes name(Lanes a, Lanes b) { return (Lanes){.all = intrinsic(a.all, b.all)}; }

INLINE Lanes lanes_fill(int value) { return (Lanes){.all = _mm256_set1_epi16((int16_t)value)}; }

INLINE int32_t sum_of_eight(__m256i terms) {
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(terms), _mm256_extracti128_si256(terms, 1));
    sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4E));
    return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0xB1)));
}

INLINE int32_t lanes_dot(const Lanes *a, const Lanes *b, int count) {
    __m256i sum = _mm256_setzero_si256();
    UNROLLED for (int i = 0; i < count; i++)
        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(a[i].all, b[i].all));
    return sum_of_eight(sum);
}

/* Eight inputs, each in the upper half of a 32-bit lane, where it meets a weight's upper half. */
INLINE __m256i raised(const int32_t *inputs) {
    return _mm256_slli_epi32(_mm256_loadu_si256((const __m256i *)inputs), 16);
}

INLINE int32_t weights_dot(const int32_t *weights, const int32_t *inputs, int count) {
    __m256i sum = _mm256_setzero_si256();
    for (int i = 0; i < count; i += 8) {
        __m256i eight = _mm256_loadu_si256((const __m256i *)(weights + i));
        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(eight, raised(inputs + i)));
    }
    return sum_of_eight(sum);
}

INLINE void weights_step(int32_t *weights, const int32_t *inputs, int count, int step) {
    __m256i steps = _mm256_set1_epi16((int16_t)step);
    for (int i = 0; i < count; i += 8) {
        __m256i *eight = (__m256i *)(weights + i);
        __m256i change = _mm256_madd_epi16(steps, raised(inputs + i));
        __m256i moved = _mm256_add_epi32(_mm256_loadu_si256(eight), change);
        moved = _mm256_min_epi32(moved, _mm256_set1_epi32(WEIGHT_MAX));
        _mm256_storeu_si256(eight, _mm256_max_epi32(moved, _mm256_set1_epi32(-WEIGHT_MAX)));
    }
}

/* The first lane that holds `value`, or LANES. */
INLINE int lanes_find(Lanes lanes, int value) {
    uint32_t equal = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi16(lanes.all, lanes_fill(value).all));
    return __builtin_ctzll(equal | (uint64_t)1 << 32) / 2;
}

INLINE Lanes lanes_left(Lanes lanes, int bits) { return (Lanes){.all = _mm256_slli_epi16(lanes.all, bits)}; }
INLINE Lanes lanes_right(Lanes lanes, int bits) { return (Lanes){.all = _mm256_srai_epi16(lanes.all, bits)}; }

/* table[lane], for lanes from 0 to 15. */
INLINE Lanes lanes_look_up(const uint8_t *table, Lanes lanes) {
    __m256i both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return (Lanes){.all = _mm256_shuffle_epi8(both, _mm256_or_si256(lanes.all, lanes_fill(INT16_MIN).all))};
}

/* places[i] += steps.at[i] where `kept` is set; the others become 0. */
INLINE void lanes_move(uint32_t *places, Lanes steps, Lanes kept) {
    for (int half = 0; half < 2; half++) {
        __m256i *eight = (__m256i *)places + half;
        __m256i step = _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)&steps + half));
        __m256i keep = _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)&kept + half));
        _mm256_storeu_si256(eight, _mm256_and_si256(_mm256_add_epi32(_mm256_loadu_si256(eight), step), keep));
    }
}

INLINE bool holds(const uint32_t *places, int count, uint32_t place) {
    __m256i any = _mm256_setzero_si256(), wanted = _mm256_set1_epi32((int)place);
    for (int i = 0; i < count; i += 8)
        any = _mm256_or_si256(any,
                              _mm256_cmpeq_epi32(_mm256_loadu_si256((const __m256i *)(places + i)), wanted));
    return _mm256_movemask_epi8(any);
}

/* The least lane; none may be negative. */
INLINE int lanes_least(Lanes lanes) {
    __m128i half = _mm_min_epu16(_mm256_castsi256_si128(lanes.all), _mm256_extracti128_si256(lanes.all, 1));
    return _mm_cvtsi128_si32(_mm_minpos_epu16(half)) & 0xFFFF;
}

/* runs[k].at[i] = values[starts[i] + k], for k below RUN: two 8x8 transposes side by side. */
INLINE void lanes_gather(const int16_t *values, const uint32_t *starts, Lanes *runs) {
    __m256i a[RUN], b[RUN];
    for (int i = 0; i < RUN; i++)
        a[i] = _mm256_loadu2_m128i((const __m128i *)(values + starts[i + RUN]),
                                   (const __m128i *)(values + starts[i]));
    for (int round = 0; round < 3; round++) {
        for (int i = 0; i < RUN / 2; i++) {
            b[2 * i] = _mm256_unpacklo_epi16(a[i], a[i + RUN / 2]);
            b[2 * i + 1] = _mm256_unpackhi_epi16(a[i], a[i + RUN / 2]);
        }
        for (int i = 0; i < RUN; i++) a[i] = b[i];
    }
    for (int k = 0; k < RUN; k++) runs[k].all = a[k];
}

#else

typedef struct {
    int16_t at[LANES];
} Lanes;

#define LANEWISE(name, intrinsic, portable)                                                                  \
    INLINE Lanes name(Lanes a, Lanes b) {                                                                    \
        for (int i = 0; i < LANES; i++) {                                                                    \
            int x = a.at[i], y = b.at[i];                                                                    \
            a.at[i] = (int16_t)(portable);                                                                   \
        }                                                                                                    \
        return a;                                                                                            \
    }

INLINE Lanes lanes_fill(int value) {
    Lanes lanes;
    for (int i = 0; i < LANES; i++) lanes.at[i] = (int16_t)value;
    return lanes;
}

/* Sums wrap at 32 bits, as the vector instructions' do. */
INLINE int32_t lanes_dot(const Lanes *a, const Lanes *b, int count) {
    uint32_t sum = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < LANES; j++) sum += (uint32_t)(a[i].at[j] * b[i].at[j]);
    return (int32_t)sum;
}

INLINE int32_t weights_dot(const int32_t *weights, const int32_t *inputs, int count) {
    uint32_t sum = 0;
    for (int i = 0; i < count; i++) sum += (uint32_t)((weights[i] >> 16) * (int16_t)inputs[i]);
    return (int32_t)sum;
}

INLINE void weights_step(int32_t *weights, const int32_t *inputs, int count, int step) {
    for (int i = 0; i < count; i++)
        weights[i] = clamp(weights[i] + (int16_t)step * (int16_t)inputs[i], -WEIGHT_MAX, WEIGHT_MAX);
}

INLINE int lanes_find(Lanes lanes, int value) {
    int i = 0;
    while (i < LANES && lanes.at[i] != value) i++;
    return i;
}

INLINE Lanes lanes_right(Lanes lanes, int bits) {
    for (int i = 0; i < LANES; i++) lanes.at[i] = (int16_t)(lanes.at[i] >> bits);
    return lanes;
}

INLINE Lanes lanes_look_up(const uint8_t *table, Lanes lanes) {
    for (int i = 0; i < LANES; i++) lanes.at[i] = table[lanes.at[i]];
    return lanes;
}

INLINE Lanes lanes_left(Lanes lanes, int bits) {
    for (int i = 0; i < LANES; i++) lanes.at[i] = (int16_t)((uint16_t)lanes.at[i] << bits);
    return lanes;
}

INLINE void lanes_move(uint32_t *places, Lanes steps, Lanes kept) {
    for (int i = 0; i < LANES; i++) places[i] = (places[i] + (uint32_t)steps.at[i]) & (uint32_t)kept.at[i];
}

INLINE bool holds(const uint32_t *places, int count, uint32_t place) {
    int any = 0;
    for (int i = 0; i < count; i++) any |= places[i] == place;
    return any;
}

INLINE int lanes_least(Lanes lanes) {
    int least = INT16_MAX;
    for (int i = 0; i < LANES; i++) least = MIN(least, lanes.at[i]);
    return least;
}

INLINE void lanes_gather(const int16_t *values, const uint32_t *starts, Lanes *runs) {
    for (int i = 0; i < LANES; i++)
        for (int k = 0; k < RUN; k++) runs[k].at[i] = values[starts[i] + (uint32_t)k];
}

#endif

LANEWISE(lanes_add, _mm256_adds_epi16, clamp(x + y, INT16_MIN, INT16_MAX))
LANEWISE(lanes_subtract, _mm256_subs_epi16, clamp(x - y, INT16_MIN, INT16_MAX))
LANEWISE(lanes_scale, _mm256_mulhrs_epi16, (x * y + 16384) >> 15) /* y is in 32768ths */
LANEWISE(lanes_max, _mm256_max_epi16, MAX(x, y))
LANEWISE(lanes_min, _mm256_min_epi16, MIN(x, y))
LANEWISE(lanes_and, _mm256_and_si256, x &y)
LANEWISE(lanes_or, _mm256_or_si256, x | y)
LANEWISE(lanes_greater, _mm256_cmpgt_epi16, -(x > y))
LANEWISE(lanes_equal, _mm256_cmpeq_epi16, -(x == y))
LANEWISE(lanes_unless, _mm256_andnot_si256, ~x &y)

/* `chosen` where the mask is set, else `other`. */
INLINE Lanes lanes_choose(Lanes mask, Lanes chosen, Lanes other) {
    return lanes_or(lanes_and(mask, chosen), lanes_unless(mask, other));
}
