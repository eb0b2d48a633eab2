/* The target is set here and not by a compiler flag, so that no other file uses it. */
#ifdef __x86_64__
#include <immintrin.h>
#include <setjmp.h>
#include <string.h>

#include "../support/cpu.h"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,bmi,bmi2,popcnt,lzcnt")
#endif

#define CSR_AVX2
#include "items/items.h"
#include "mixing/streams.h"
#include "models.h"
#include "rows/rows.h"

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

const Models *avx2_models(void) { return has_avx2() ? &AVX2_MODELS : NULL; }

#else
#include "models.h"

const Models *avx2_models(void) { return NULL; }
#endif
