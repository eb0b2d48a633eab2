/* A general context-mixing predictor, and numbers coded with it (spec/models.md, 4).
 *
 * It has counters under seven contexts, and averages two mixers. One picks its weights by which
 * contexts have been seen before, and the other by a number that the caller names. To code a value,
 * call predictor_begin with its contexts, then predictor_code for each of its bits, or code_number.
 *
 * Its parts serve every model. counters.h and match.h predict a bit as a logit (logistic.h), mixer.h weighs
 * the logits, and coder.h codes the bit. streams.h makes the number and text models of this predictor. */
#pragma once

#include "coder.h"
#include "counters.h"
#include "mixer.h"

enum {
    PREDICTOR_CONTEXTS = 7,
    PREDICTOR_INPUTS = 2 * PREDICTOR_CONTEXTS + 2, /* the counters', the hint and a bias */
    PREDICTOR_SETS = 256,
    PREDICTOR_TABLE_BITS = 17, /* at most 2^this counter lines */
};

static const Rate PREDICTOR_RATE = {.floor = 1200, .span = 15000, .shift = 7};

typedef struct {
    Coder *coder;
    Counters counters;
    Mixer mixers[2];
    uint64_t contexts[PREDICTOR_CONTEXTS];
    uint64_t path; /* a 1, then the value's decisions so far */
    int depth, slot;
} Predictor;

/* `count` is the number of values to come, which sizes the table. */
static Predictor *predictor_new(Coder *coder, size_t count) {
    Predictor *predictor = NEW(coder->job, Predictor, 1);
    predictor->coder = coder;
    counters_init(coder->job, &predictor->counters, MIN(bit_length(count) + 4, PREDICTOR_TABLE_BITS));
    for (int i = 0; i < 2; i++)
        predictor->mixers[i] = mixer_new(coder->job, PREDICTOR_SETS, PREDICTOR_INPUTS, WEIGHT_ONE / 10);
    return predictor;
}

INLINE void predictor_begin(Predictor *predictor, const uint64_t *contexts) {
    for (int i = 0; i < PREDICTOR_CONTEXTS; i++)
        predictor->contexts[i] = hash(contexts[i], (uint64_t)i << 56);
    predictor->path = 1;
    predictor->depth = 0;
}

/* Codes one bit, as code_bit does. `hint` is one more logit, or 0. `set`, below PREDICTOR_SETS,
 * picks the second mixer's weights. */
static int predictor_code(Predictor *predictor, int bit, int hint, int set) {
    Counters *counters = &predictor->counters;
    if (predictor->depth++ % GROUP_DEPTH == 0) {
        if (counters->lines[0]) counters_close(counters, PREDICTOR_CONTEXTS);
        counters_fetch(counters, predictor->contexts, PREDICTOR_CONTEXTS, predictor->path);
        counters_open(counters, PREDICTOR_CONTEXTS);
        predictor->slot = 0;
    }
    int32_t inputs[PREDICTOR_INPUTS];
    unsigned used = counters_predict(counters, PREDICTOR_CONTEXTS, predictor->slot, inputs);
    inputs[PREDICTOR_INPUTS - 2] = hint;
    inputs[PREDICTOR_INPUTS - 1] = LOGIT_ONE / 2;
    int logit = (mixer_predict(&predictor->mixers[0], used, inputs, PREDICTOR_INPUTS) +
                 mixer_predict(&predictor->mixers[1], (size_t)set, inputs, PREDICTOR_INPUTS)) >>
                1;
    bit = code_bit(predictor->coder, bit, squash(logit));
    for (int i = 0; i < 2; i++)
        mixer_learn(&predictor->mixers[i], inputs, PREDICTOR_INPUTS, bit, PREDICTOR_RATE);
    counters_note(counters, PREDICTOR_CONTEXTS, predictor->slot, bit, squash(logit));
    predictor->slot = next_slot(predictor->slot, bit);
    predictor->path = predictor->path << 1 | (uint64_t)bit;
    return bit;
}

/* A number is "is it 0?", "is it 1?", its bit length less 2 in six bits, and its bits below
 * the top one. Past the first few, those are as good as random and are not modelled. */
enum { LENGTH_BITS = 6, MODELLED_BITS = 12, LONGEST_NUMBER = 62 };

/* The two questions and the length take the first weight sets. The other bits take one for each
 * length, up to LONGEST_WITH_SETS, and position. */
enum { LENGTH_SETS = 2 + LENGTH_BITS, LONGEST_WITH_SETS = 19 };

INLINE uint64_t code_number(Predictor *predictor, uint64_t value) {
    for (int small = 0; small < 2; small++)
        if (predictor_code(predictor, value == (uint64_t)small, 0, small)) return (uint64_t)small;
    int length = 0;
    for (int i = LENGTH_BITS; i--;)
        length =
            2 * length + predictor_code(predictor, (bit_length(value | 2) - 2) >> i & 1, 0, predictor->depth);
    require(predictor->coder->job, length <= LONGEST_NUMBER, "a number is too long");
    uint64_t result = 1;
    for (int i = length; i >= 0; i--) {
        int bit = (int)(value >> i & 1),
            set = LENGTH_SETS + MIN(length, LONGEST_WITH_SETS) * MODELLED_BITS + length - i;
        bit = length - i < MODELLED_BITS ? predictor_code(predictor, bit, 0, set)
                                         : code_bit(predictor->coder, bit, EVEN);
        result = 2 * result + (uint64_t)bit;
    }
    return result;
}
