/* The logistic mixer of PAQ (spec/models.md, 3, Mixer): a weighted sum of logits, trained by
 * gradient descent on the coding cost. It has many sets of weights, and the caller picks one
 * for each decision by a small context. */
#pragma once

#include "lanes.h"
#include "logistic.h"

/* weights_dot takes the top 16 bits of each weight, which leaves its sum in 4096ths of a logit step. */
enum { DOT_SHIFT = 12 };

typedef struct {
    int32_t *weights;
    uint32_t *uses; /* by set: how often it has learnt, which lowers its rate */
    size_t set;     /* of the last prediction */
    int logit;      /* the last prediction */
} Mixer;

/* Inputs come in eights; the spare ones stay zero. */
INLINE int padded(int inputs) { return (inputs + 7) & ~7; }

INLINE Mixer mixer_new(Job *job, size_t sets, int inputs, int32_t weight) {
    Mixer mixer = {NEW(job, int32_t, sets *(size_t)padded(inputs)), NEW(job, uint32_t, sets), 0, 0};
    for (size_t i = 0; i < sets * (size_t)padded(inputs); i++) mixer.weights[i] = weight;
    return mixer;
}

INLINE int mixer_predict(Mixer *mixer, size_t set, const int32_t *inputs, int count) {
    mixer->set = set;
    int32_t sum = weights_dot(mixer->weights + set * (size_t)padded(count), inputs, padded(count));
    return mixer->logit = clamp_logit(sum >> DOT_SHIFT);
}

/* `inputs` must be those of the last prediction. */
INLINE void mixer_learn(Mixer *mixer, const int32_t *inputs, int count, int bit, Rate rate) {
    int step = (miss(mixer->logit, bit) * rate_after(rate, mixer->uses[mixer->set]++) + 16384) >> 15;
    weights_step(mixer->weights + mixer->set * (size_t)padded(count), inputs, padded(count), step);
}
