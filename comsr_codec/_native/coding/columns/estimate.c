/* A value counts as its leading bits, coded adaptively, and the rest at face value. */
#include "../../binding/kernel.h"
#include "../mixing/logistic.h"

enum { LEADING_BITS = 10 };

/* Roughly the bits that the number model would spend on `values` under one context.
 * Only the encoder uses it, to choose among ways to write a column. */
KERNEL(estimate_bits, (numbers, values)(numbers, context), (size, bits)) {
    int shift = 64 - bit_length(in->values.count) - 4;
    uint16_t *counts = NEW(job, uint16_t, (size_t)1 << (64 - shift));
    uint32_t lengths[65] = {0};
    uint64_t cost = 0;
    for (uint32_t i = 0; i < MIN(in->values.count, UINT16_MAX / 4); i++) {
        int length = bit_length(in->values.at[i]), dropped = MAX(length - LEADING_BITS, 0);
        uint64_t alone = hash(hash(0, (uint64_t)length), in->values.at[i] >> dropped);
        uint64_t given = hash(1, number_or_zero(in->context, i));
        uint16_t *in_all = &counts[alone >> shift], *in_context = &counts[hash(given, alone) >> shift];
        uint16_t *context_total = &counts[given >> shift];
        /* Probabilities in 2^-30: by length, then by value, then by value in the context. */
        uint64_t p =
            ((uint64_t)(4 * lengths[length]++ + 1) << 30) / (4 * i + 65) >> MAX(length - dropped - 1, 0);
        p = (((uint64_t)(*in_all)++ << 30) + (8 + i / 8) * p) / (i + 8 + i / 8);
        p = (((uint64_t)(*in_context)++ << 30) + 2 * p) / ((*context_total)++ + 2u);
        cost +=
            (uint64_t)(logarithm(1u << 30) - logarithm((uint32_t)MIN(p + 1, 1u << 30)) + dropped * LOG_TWO);
    }
    out->bits = cost / LOG_TWO;
}
