/* The models for everything but items: streams of numbers, and text. They share one
 * predictor, of seven contexts and two mixers, and differ in how they spell a value in bits. */
#ifndef CSR_STREAMS_H
#define CSR_STREAMS_H

#include "coder.h"
#include "counters.h"
#include "match.h"
#include "mixer.h"

enum { STREAM_CONTEXTS = 7, STREAM_INPUTS = 16, STREAM_ROWS = 256 };

static const Rate STREAM_RATE = {.floor = 1200, .span = 15000, .shift = 7};

typedef struct {
    Coder *coder;
    Counters counters;
    Mixer mixers[2];
    uint64_t contexts[STREAM_CONTEXTS];
    uint64_t path; /* a 1, then the value's decisions so far */
    int depth, slot;
} Predictor;

static Predictor *predictor_new(Coder *coder, size_t count) {
    Predictor *predictor = NEW(coder->job, Predictor, 1);
    predictor->coder = coder;
    counters_init(coder->job, &predictor->counters, MIN(bit_length(count) + 4, 17));
    for (int i = 0; i < 2; i++)
        predictor->mixers[i] = mixer_new(coder->job, STREAM_ROWS, STREAM_INPUTS, WEIGHT_ONE / 10);
    return predictor;
}

INLINE void predictor_begin(Predictor *predictor, const uint64_t *contexts) {
    for (int i = 0; i < STREAM_CONTEXTS; i++) predictor->contexts[i] = hash(contexts[i], (uint64_t)i << 56);
    predictor->path = 1;
    predictor->depth = 0;
}

/* `hint` is one more logit, and `row` picks the second mixer's weights. */
static int predictor_code(Predictor *predictor, int bit, int hint, int row) {
    Counters *counters = &predictor->counters;
    if (predictor->depth++ % GROUP_DEPTH == 0) {
        if (counters->lines[0]) counters_close(counters, STREAM_CONTEXTS);
        counters_fetch(counters, predictor->contexts, STREAM_CONTEXTS, predictor->path);
        counters_open(counters, STREAM_CONTEXTS);
        predictor->slot = 0;
    }
    int32_t inputs[STREAM_INPUTS];
    unsigned used = counters_predict(counters, STREAM_CONTEXTS, predictor->slot, inputs);
    inputs[STREAM_INPUTS - 2] = hint;
    inputs[STREAM_INPUTS - 1] = LOGIT_ONE / 2;
    int logit = (mixer_predict(&predictor->mixers[0], used, inputs, STREAM_INPUTS) +
                 mixer_predict(&predictor->mixers[1], (size_t)row, inputs, STREAM_INPUTS)) >>
                1;
    bit = code_bit(predictor->coder, bit, squash(logit));
    for (int i = 0; i < 2; i++) mixer_learn(&predictor->mixers[i], inputs, STREAM_INPUTS, bit, STREAM_RATE);
    counters_note(counters, STREAM_CONTEXTS, predictor->slot, bit, squash(logit));
    predictor->slot = next_slot(predictor->slot, bit);
    predictor->path = predictor->path << 1 | (uint64_t)bit;
    return bit;
}

/* A number is "is it 0?", "is it 1?", its bit length less 2 in six bits, and its bits below
 * the top one. Past the first few, those are as good as random and are not modelled. */
enum { LENGTH_BITS = 6, MODELLED_BITS = 12 };

INLINE uint64_t code_number(Predictor *predictor, uint64_t value) {
    for (int small = 0; small < 2; small++)
        if (predictor_code(predictor, value == (uint64_t)small, 0, small)) return (uint64_t)small;
    int length = 0;
    for (int i = LENGTH_BITS; i--;)
        length =
            2 * length + predictor_code(predictor, (bit_length(value | 2) - 2) >> i & 1, 0, predictor->depth);
    require(predictor->coder->job, length <= 62, "a number is too long");
    uint64_t result = 1;
    for (int i = length; i >= 0; i--) {
        int bit = (int)(value >> i & 1), row = 8 + MIN(length, 19) * MODELLED_BITS + length - i;
        bit = length - i < MODELLED_BITS ? predictor_code(predictor, bit, 0, row)
                                         : code_bit(predictor->coder, bit, EVEN);
        result = 2 * result + (uint64_t)bit;
    }
    return result;
}

static void code_numbers(Coder *coder, uint64_t *values, size_t count, Numbers first, Numbers second) {
    Predictor *predictor = predictor_new(coder, count);
    uint64_t before[3] = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t a = number_or_zero(first, i), b = number_or_zero(second, i);
        uint64_t lengths = (uint64_t)(bit_length(before[0]) * 128 + bit_length(before[1]));
        predictor_begin(predictor,
                        (uint64_t[]){0, a, b, hash(hash(0, a), b), hash(hash(0, a), before[0]), lengths,
                                     hash(hash(hash(0, before[0]), before[1]), before[2])});
        uint64_t value = code_number(predictor, values[i]);
        if (decoding(coder)) values[i] = value;
        before[2] = before[1];
        before[1] = before[0];
        before[0] = value;
    }
}

enum { TEXT_MATCH = 5 };

/* Text is lines, often alike column by column, so the line above is a context too. */
static void code_text(Coder *coder, uint8_t *text, size_t size) {
    Predictor *predictor = predictor_new(coder, size);
    Match *match = NEW(coder->job, Match, 1);
    uint32_t *history = NEW(coder->job, uint32_t, size + 1), line = 0, line_above = 0;
    uint64_t last = 0, word = 0;
    bool agreeing = true; /* with the line above, so far */
    match_init(coder->job, match, size);
    for (uint32_t i = 0; i < size; i++) {
        uint32_t column = i - line, above = line_above + column < line ? history[line_above + column] : 0,
                 byte = 1;
        predictor_begin(predictor, (uint64_t[]){MIN(column, 63), last & 0xFF, last & 0xFFFF, last & 0xFFFFFF,
                                                last & 0xFFFFFFFFFF, word, above * 2 + agreeing});
        match->alive = match->at;
        for (int depth = 0; depth < 8; depth++) {
            int hint = match_predict(match, history[match->at] >> (7 - depth) & 1, depth);
            int row = ((match->alive ? 1 + MIN(bit_length(match->length), 6) : 0) * 2 + agreeing) * 8 + depth;
            int bit = predictor_code(predictor, text[i] >> (7 - depth) & 1, hint, row);
            match_learn(match, bit);
            match->alive &= bit == match->expected;
            byte = 2 * byte + (uint32_t)bit;
        }
        history[i] = byte &= 255;
        if (decoding(coder)) text[i] = (uint8_t)byte;
        last = last << 8 | byte;
        word = (byte | 32) - 'a' < 26 || byte > 127 ? hash(word, byte) : 0;
        agreeing = byte == '\n' || (agreeing && byte == above);
        if (byte == '\n') line_above = line, line = i + 1;
        match_advance(match, history, i + 1, hash(0, last & 0xFFFFFFFFFF), TEXT_MATCH, false);
    }
}

#endif
