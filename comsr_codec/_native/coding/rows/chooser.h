/* How the row model codes a choice: as a few binary decisions under the same contexts.
 *
 * A mixed chooser sends them through the predictor that numbers and text use. A plain one has a
 * single adaptive probability for each, under the first context alone. It is only decoded. */
#pragma once

#include "../mixing/predictor.h"

/* An adaptive probability that learns fast at first. All zeros is an unused one. */
typedef struct {
    uint16_t probability, count;
} BitModel;

enum { LEAST_PROBABILITY = 4, PLAIN_TABLE_BITS = 18, PLAIN_COUNT_LIMIT = 60 };

/* An unused model starts from the logit `hint`. It adapts by 1 / (count + 1.5), down to `limit`. */
INLINE int code_modelled_bit(Coder *coder, BitModel *model, int bit, int hint, int limit) {
    int probability = model->count ? model->probability : squash(clamp_logit(hint));
    int count = MIN(model->count, limit);
    bit = code_bit(coder, bit, probability);
    probability += ((bit * CERTAIN - probability) * step_table[count] >> 15) + bit;
    model->probability = (uint16_t)clamp(probability, LEAST_PROBABILITY, CERTAIN - LEAST_PROBABILITY);
    model->count = (uint16_t)(count + 1);
    return bit;
}

typedef struct {
    Coder *coder;
    Predictor *predictor; /* if mixed */
    BitModel *models;     /* if plain */
    int shift;
    uint64_t context, path;
} Chooser;

static Chooser chooser_new(Coder *coder, size_t count, bool mixed) {
    int bits = MIN(bit_length(count) + 6, PLAIN_TABLE_BITS);
    if (mixed) return (Chooser){.coder = coder, .predictor = predictor_new(coder, count)};
    return (Chooser){.coder = coder, .models = NEW_TABLE(coder->job, BitModel, bits), .shift = 64 - bits};
}

/* Begins a choice. Contexts that are left out are 0. It is a macro so that a plain chooser does not
 * work out those that it has no use for. */
#define CHOOSE_UNDER(chooser, first, ...)                                                                    \
    ((chooser)->predictor                                                                                    \
         ? predictor_begin((chooser)->predictor, (uint64_t[PREDICTOR_CONTEXTS]){first, __VA_ARGS__})         \
         : (void)((chooser)->context = (first), (chooser)->path = 1))

INLINE uint64_t hash3(uint64_t a, uint64_t b, uint64_t c) { return hash(hash(a, b), c); }

/* `hint` is a logit: what is expected of the bit apart from the contexts. `set` picks mixer weights. */
INLINE int choose_bit(Chooser *chooser, int bit, int hint, int set) {
    if (chooser->predictor) return predictor_code(chooser->predictor, bit, hint, set);
    BitModel *model = &chooser->models[hash(chooser->context, chooser->path) >> chooser->shift];
    bit = code_modelled_bit(chooser->coder, model, bit, hint, PLAIN_COUNT_LIMIT);
    chooser->path = 2 * chooser->path + (uint64_t)bit;
    return bit;
}

/* A value of so many bits, the highest first. It takes the 2^bits weight sets from `set` on. */
static uint32_t choose_bits(Chooser *chooser, uint32_t value, int bits, int set) {
    uint32_t node = 1;
    for (int i = bits; i--;)
        node = 2 * node + (uint32_t)choose_bit(chooser, value >> i & 1, 0, set + (int)node);
    return node - (1u << bits);
}

/* Bits that are not worth modelling. */
static uint64_t code_even_bits(Coder *coder, uint64_t value, int bits) {
    uint64_t result = 0;
    while (bits--) result = 2 * result + (uint64_t)code_bit(coder, value >> bits & 1, EVEN);
    return result;
}

/* A size's bit length comes in three bits. If those are all ones, four more add to it, and then six. */
enum { SHORT_LENGTHS = 7, MEDIUM_LENGTHS = 15, MOST_MODELLED = 16, LENGTH_CLASSES = 10 };

/* The weight sets of a size. Those from FREE_SET on are left to the caller. */
enum { SHORT_SET = 0, LONGER_SET = 8, DIGIT_SET = 72, FREE_SET = DIGIT_SET + LENGTH_CLASSES * MOST_MODELLED };

/* A number, as its bit length and then its bits below the top one. The first `modelled` are modelled. */
static uint64_t choose_size(Chooser *chooser, uint64_t value, int modelled) {
    uint32_t own = (uint32_t)bit_length(value);
    uint32_t length = choose_bits(chooser, MIN(own, SHORT_LENGTHS), 3, SHORT_SET);
    if (length == SHORT_LENGTHS)
        length += choose_bits(chooser, MIN(own - length, MEDIUM_LENGTHS), 4, LONGER_SET);
    if (length == SHORT_LENGTHS + MEDIUM_LENGTHS) length += choose_bits(chooser, own - length, 6, LONGER_SET);
    require(chooser->coder->job, length <= 64, "a number is too long");
    if (!length) return 0;
    uint64_t result = 1;
    int left = (int)length - 1, set = DIGIT_SET + MIN(left / 2, LENGTH_CLASSES - 1) * MOST_MODELLED;
    for (; left && modelled; modelled--)
        result = 2 * result + (uint64_t)choose_bit(chooser, value >> --left & 1, 0, set++);
    return result << left | code_even_bits(chooser->coder, value, left);
}
