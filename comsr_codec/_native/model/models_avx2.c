/* The target is set here and not by a compiler flag, so that no other file uses it. */
#ifdef __x86_64__
#include <immintrin.h>
#include <setjmp.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,bmi,bmi2,popcnt,lzcnt")
#endif

#define CSR_AVX2
#include "../rows/rows.h"
#include "items.h"
#include "streams.h"

/* A function per profile, so that each is compiled with its settings as constants. */
#define SPECIALISED(id)                                                                                      \
    static void code_##id(Coder *coder, const ItemStream *stream, uint32_t *symbols) {                       \
        code_items(coder, stream, symbols, PROFILES[id]);                                                    \
    }

SPECIALISED(0)
SPECIALISED(1)
SPECIALISED(2)
SPECIALISED(3)
SPECIALISED(4)

static void code_any(Coder *coder, const ItemStream *stream, uint32_t *symbols) {
    static __typeof__(code_any) *const BY_PROFILE[PROFILE_COUNT] = {code_0, code_1, code_2, code_3, code_4};
    BY_PROFILE[stream->profile](coder, stream, symbols);
}

static const Models AVX2_MODELS = {code_any, code_numbers, code_text, code_rows};

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

#include <cpuid.h>

static bool has_lzcnt(void) {
    unsigned a, b, c, d;
    return __get_cpuid(0x80000001, &a, &b, &c, &d) && c & bit_LZCNT;
}

const Models *avx2_models(void) {
    bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                     __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") && has_lzcnt();
    return supported ? &AVX2_MODELS : NULL;
}

#else
#include "models.h"

const Models *avx2_models(void) { return NULL; }
#endif
