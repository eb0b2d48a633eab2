#pragma once

#ifdef __x86_64__
#include <cpuid.h>
#include <stdbool.h>

/* Whether this processor has AVX2, and the bit instructions that come with it. */
static inline bool has_avx2(void) {
    unsigned a, b, c, d;
    __builtin_cpu_init(); /* the compiler's own constructor may not have run yet */
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") &&
           __get_cpuid(0x80000001, &a, &b, &c, &d) && c & bit_LZCNT;
}
#endif
