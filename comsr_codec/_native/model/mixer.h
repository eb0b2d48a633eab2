/* A logistic mixer: a weighted sum of logits, with a row of weights for each situation,
 * trained by gradient descent on the coding cost. */
#ifndef CSR_MIXER_H
#define CSR_MIXER_H

#include "lanes.h"
#include "logistic.h"

typedef struct {
    int32_t *weights;
    uint32_t *uses;
    size_t row;
    int logit;
} Mixer;

/* Inputs come in eights; the spare ones stay zero. */
INLINE int padded(int inputs) { return (inputs + 7) & ~7; }

INLINE Mixer mixer_new(Job *job, size_t rows, int inputs, int32_t weight) {
    Mixer mixer = {NEW(job, int32_t, rows *(size_t)padded(inputs)), NEW(job, uint32_t, rows), 0, 0};
    for (size_t i = 0; i < rows * (size_t)padded(inputs); i++) mixer.weights[i] = weight;
    return mixer;
}

INLINE int mixer_predict(Mixer *mixer, size_t row, const int32_t *inputs, int count) {
    mixer->row = row;
    int32_t sum = weights_dot(mixer->weights + row * (size_t)padded(count), inputs, padded(count));
    return mixer->logit = clamp_logit(sum >> 12);
}

INLINE void mixer_learn(Mixer *mixer, const int32_t *inputs, int count, int bit, Rate rate) {
    int step = (miss(mixer->logit, bit) * rate_after(rate, mixer->uses[mixer->row]++) + 16384) >> 15;
    weights_step(mixer->weights + mixer->row * (size_t)padded(count), inputs, padded(count), step);
}

#endif
