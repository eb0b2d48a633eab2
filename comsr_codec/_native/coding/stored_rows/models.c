#include "models.h"

Model *model_new(Job *job, Buffer *arena, size_t exact, size_t routed) {
    Model *model = arena_take(job, arena, sizeof(Model) + (exact + routed) * sizeof(Bucket));
    model->count = (uint32_t)(exact + routed), model->exact = (uint32_t)exact;
    return model;
}

void model_share_slots(Model *model) {
    uint64_t total = 0, sum = 0;
    for (size_t i = 0; i < model->count; i++)
        total += (uint64_t)model->buckets[i].root * model->buckets[i].root;
    for (size_t i = 0, start = 0; i < model->count; i++) {
        Bucket *bucket = &model->buckets[i];
        sum += (uint64_t)bucket->root * bucket->root;
        size_t end = i + 1 + sum * (TOTAL - model->count) / total;
        bucket->start = (uint16_t)start, bucket->span = (uint16_t)(end - start - 1);
        start = end;
    }
}

static void code_limit(const Coder *coder, size_t count, size_t most) {
    within_limit(coder->job, decoding(coder) ? FAULT_DATA : FAULT_BUDGET, count, most);
}

static uint64_t code_long(Coder *coder, Chances *chances, uint64_t value) {
    int length = (int)code_within(coder, chances, (uint64_t)bit_length(value), 64),
        low = clamp(length - 1, 0, 32);
    if (!length) return 0;
    uint64_t high = (uint64_t)1 << (length - 1 - low) | code_raw_bits(coder, length - 1 - low, value >> low);
    return high << low | code_raw_bits(coder, low, value);
}

Family *code_families(ModelCoder *models, Outset *outset, Family *families) {
    Coder *coder = &models->coder;
    size_t count = outset->families = code_within(coder, &models->outset, outset->families, MOST_FAMILIES);
    outset->first_group = code_value(coder, &models->outset, outset->first_group);
    outset->first_form = code_value(coder, &models->outset, outset->first_form);
    if (decoding(coder) || !count) families = NEW(coder->job, Family, count);
    for (Family *family = families; family < families + count; family++) {
        family->has_group = code_flag(coder, &models->has_group, family->has_group);
        family->made |= ALWAYS_MADE;
        for (Guess guess = BY_LABEL; guess < GUESSES; guess++)
            family->made |= (uint32_t)code_flag(coder, &models->asks[guess], family->made >> guess & 1)
                            << guess;
        if (family->made & RECALLED)
            family->bits =
                (int)code_within(coder, &models->memory_bits, (uint64_t)family->bits, MOST_MEMORY_BITS);
        if (family->made & LINKED) family->link = code_within(coder, &models->links, family->link, count - 1);
        if (family->made >> NEIGHBOUR_LAST & 1)
            family->neighbour = code_within(coder, &models->links, family->neighbour, count - 1);
        models->memories += (size_t)__builtin_popcount(family->made & RECALLED) << family->bits;
        code_limit(coder, models->memories, MOST_MEMORIES);
    }
    return families;
}

static uint8_t code_guess(Coder *coder, Chances *chances, const Family *family, Guess guess) {
    guess = code_within(coder, chances, guess, GUESSES - 1);
    require(coder->job, family->made >> guess & 1, "a model names a guess that is not made");
    return (uint8_t)guess;
}

static uint16_t code_root(Coder *coder, Chances *chances, const Model *model, uint16_t root) {
    return model->count == 1 ? 1 : (uint16_t)(1 + code_within(coder, chances, root - 1u, UINT16_MAX - 1));
}

static void code_route(ModelCoder *models, const Family *family, Model *model) {
    Coder *coder = &models->coder;
    Bucket *first = model->buckets + model->exact;
    uint8_t guess = code_guess(coder, &models->route, family, first->guess);
    model->unit = 1 + code_long(coder, &models->unit, model->unit - 1);
    for (Bucket *bucket = first; bucket < model->buckets + model->count; bucket++) {
        bool follows = bucket > first;
        int bits = (int)code_within(coder, &models->bits[follows && !bucket[-1].bits], bucket->bits, 63);
        uint64_t place = shifted(bucket->least, bits);
        if (follows) {
            uint64_t free = shifted(bucket[-1].least + ((uint64_t)1 << bucket[-1].bits) - 1, bits) + 1;
            place = free + code_long(coder, &models->gap[1], place - free);
        } else {
            place = code_long(coder, &models->gap[0], place << 1 ^ -(place >> 63));
            place = place >> 1 ^ -(place & 1);
        }
        bucket->guess = guess, bucket->bits = (uint8_t)bits, bucket->least = place << bits;
        bucket->root = code_root(coder, &models->root[follows && bucket[-1].root > 3], model, bucket->root);
    }
}

/* With eight parts of the slots for each bucket, the first that may own a slot nearly always does. */
static void index_slots(ModelCoder *models, Model *model) {
    model->shift = PRECISION - (model->count > 1 ? clamp(bit_length(model->count) + 3, 6, PRECISION) : 0);
    model->firsts = arena_take(models->coder.job, &models->arena, sizeof(uint16_t) * TOTAL >> model->shift);
    for (uint32_t part = 0, first = 0; part < (uint32_t)TOTAL >> model->shift; part++) {
        while ((part << model->shift) - model->buckets[first].start > model->buckets[first].span) first++;
        model->firsts[part] = (uint16_t)first;
    }
}

static Model *code_model(ModelCoder *models, const Family *family, Model *model) {
    Coder *coder = &models->coder;
    size_t exact = code_within(coder, &models->exact, model ? model->exact : 0, GUESSES);
    size_t routed = code_within(coder, &models->count, model ? model->count - exact : 0, MOST_OWN_BUCKETS);
    require(coder->job, exact + routed > 0, "a model is empty");
    code_limit(coder, models->buckets += exact + routed, MOST_BUCKETS);
    if (!model) model = model_new(coder->job, &models->arena, exact, routed);
    for (size_t i = 0; i < model->exact; i++) {
        Bucket *bucket = &model->buckets[i];
        bucket->guess = code_guess(coder, &models->guess[i > 0], family, bucket->guess);
        bucket->root = code_root(coder, &models->exact_root[i > 0], model, bucket->root);
    }
    if (routed) code_route(models, family, model);
    if (decoding(coder)) model_share_slots(model), index_slots(models, model);
    return model;
}

Model *code_column(ModelCoder *models, Family *family, Model *model, bool is_own) {
    Coder *coder = &models->coder;
    if ((models->was_own = code_flag(coder, &models->is_own[models->was_own], is_own)))
        return code_model(models, family, model);
    return family->shared ? family->shared : (family->shared = code_model(models, family, model));
}
