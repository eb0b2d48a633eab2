/* The number model and the text model (spec/models.md, 4), which code a section's streams.
 * Each chooses contexts for the predictor, and a way to spell a value in bits. */
#pragma once

#include "match.h"
#include "predictor.h"

/* `first` and `second` give each value two contexts of the caller's choice. */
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

enum { TEXT_MATCH = 5 }; /* the bytes that a match must share */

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
            int set = ((match->alive ? 1 + MIN(bit_length(match->length), 6) : 0) * 2 + agreeing) * 8 + depth;
            int bit = predictor_code(predictor, text[i] >> (7 - depth) & 1, hint, set);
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
