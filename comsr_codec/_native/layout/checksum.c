/* Most of a CRC-32, by carry-less multiplication where the processor has it. zlib takes ten times as long. */
#include "../binding/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { LANES = 4, STRIDE = LANES * sizeof(__m128i) };

/* Each half of a lane is multiplied by the power of x, modulo the CRC's polynomial, that moves it a stride
 * on. A CRC inverts its first four bytes, so that is done here and undone in what is left. */
__attribute__((target("pclmul"))) static void fold(Job *job, Bytes data, Buffer *out) {
    const __m128i powers = _mm_set_epi64x(0x1C6E41596, 0x154442BD4), inversion = _mm_cvtsi32_si128(-1);
    const uint8_t *at = data.at + STRIDE, *end = data.at + data.size;
    __m128i lanes[LANES];
    memcpy(lanes, data.at, STRIDE);
    lanes[0] ^= inversion;
    for (; end - at >= STRIDE; at += STRIDE)
        for (int i = 0; i < LANES; i++)
            lanes[i] = _mm_clmulepi64_si128(lanes[i], powers, 0x00) ^
                       _mm_clmulepi64_si128(lanes[i], powers, 0x11) ^
                       _mm_loadu_si128((const __m128i *)at + i);
    lanes[0] ^= inversion;
    memcpy(buffer_extend(job, out, STRIDE), lanes, STRIDE);
    buffer_append(job, out, span(at, end));
}
#endif

/* A few bytes that have the same CRC-32, or none if they cannot be had quickly. */
KERNEL(checksum_fold, (bytes, data), (bytes, folded)) {
#ifdef __x86_64__
    if (in->data.size >= STRIDE && __builtin_cpu_supports("pclmul")) fold(job, in->data, &out->folded);
#endif
}
