/* The binary arithmetic coder (spec/models.md, 2). One function serves both directions, so a
 * model is written once and its encoder and decoder cannot drift apart. */
#pragma once

#include "../../support/arrays.h"

/* The encoder drops the zeros that end its last four bytes; the decoder supplies them. */
enum { CODER_BYTES = 4, RANGE_FLOOR = 1 << 24 };

typedef struct {
    Job *job;
    Buffer *output; /* NULL when decoding */
    Bytes input;
    size_t position;
    uint32_t range;
    uint32_t value; /* encoding: the interval's start; decoding: the input's offset in it */
} Coder;

INLINE bool decoding(const Coder *coder) { return !coder->output; }

INLINE void coder_shift(Coder *coder) {
    uint8_t byte = 0;
    if (!decoding(coder)) PUSH(coder->job, coder->output, uint8_t, (uint8_t)(coder->value >> 24));
    else if (coder->position < coder->input.size) byte = coder->input.at[coder->position];
    else require(coder->job, coder->position < coder->input.size + CODER_BYTES, "a coded stream ends early");
    coder->position++;
    coder->value = coder->value << 8 | byte;
}

INLINE void coder_advance(Coder *coder, uint32_t step) {
    coder->value += step;
    if (coder->value < step) /* carry into the bytes already written */
        for (size_t i = coder->output->size; i-- && !++coder->output->at[i];) {}
}

INLINE Coder encoder_start(Job *job, Buffer *output) {
    return (Coder){.job = job, .output = output, .range = UINT32_MAX};
}

INLINE Coder decoder_start(Job *job, Bytes input) {
    Coder coder = {.job = job, .input = input, .range = UINT32_MAX};
    for (int i = 0; i < CODER_BYTES; i++) coder_shift(&coder);
    return coder;
}

/* Writes `bit`, or ignores it and reads one. Returns the bit either way. */
INLINE int code_bit(Coder *coder, int bit, int probability) {
    uint32_t bound = (uint32_t)((uint64_t)coder->range * (uint32_t)probability >> 16);
    if (decoding(coder)) {
        bit = coder->value < bound;
        coder->value -= bound & (uint32_t)(bit - 1);
    } else {
        coder_advance(coder, bound & (uint32_t)(bit - 1));
    }
    coder->range = bit ? bound : coder->range - bound;
    for (; coder->range < RANGE_FLOOR; coder->range <<= 8) coder_shift(coder);
    return bit;
}

INLINE void encoder_finish(Coder *coder) {
    coder_advance(coder, -coder->value & (RANGE_FLOOR - 1));
    if (coder->value) coder_shift(coder);
}
