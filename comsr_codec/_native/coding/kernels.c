/* An encoding model only reads its arrays, hence the casts. */
#include <stdlib.h>

#include "../binding/kernel.h"
#include "models.h"

/* The models that this process uses. */
static const Models *chosen_models;

ON_LOAD(models) {
    const char *portable = getenv("COMSR_PORTABLE");
    chosen_models = avx2_models() && !(portable && *portable) ? avx2_models() : &PORTABLE_MODELS;
}

CONSTANT(PROFILE_COUNT)

KERNEL(uses_avx2, , (flag, used)) { out->used = chosen_models != &PORTABLE_MODELS; }

static void code_items(Coder *coder, ItemStream stream, uint32_t *symbols) {
    require(coder->job, stream.profile < PROFILE_COUNT && stream.classes.count == stream.arrivals.count,
            "no such model");
    for (size_t i = 0; i < stream.arrivals.count; i++)
        require(coder->job, stream.arrivals.at[i] < stream.classes.count,
                "a new item is not in the alphabet");
    chosen_models->items(coder, &stream, symbols);
}

#define ITEM_STREAM (size, profile)(size, sequences)(flag, itemsets)(numbers, classes)(numbers, arrivals)
#define ITEM_STREAM_OF(in, count)                                                                            \
    (ItemStream) { in->profile, count, in->sequences, in->itemsets, in->classes, in->arrivals }

KERNEL(items_encode, (symbols, symbols)ITEM_STREAM, (bytes, data)) {
    Coder coder = encoder_start(job, &out->data);
    symbols_check(job, in->symbols, in->classes.count);
    code_items(&coder, ITEM_STREAM_OF(in, in->symbols.count), (uint32_t *)in->symbols.at);
    encoder_finish(&coder);
}

KERNEL(items_decode, (bytes, data)ITEM_STREAM (size, count), (symbols, symbols)) {
    Coder coder = decoder_start(job, in->data);
    code_items(&coder, ITEM_STREAM_OF(in, in->count), EXTEND(job, &out->symbols, uint32_t, in->count));
}

KERNEL(numbers_encode, (numbers, values)(numbers, first)(numbers, second), (bytes, data)) {
    Coder coder = encoder_start(job, &out->data);
    chosen_models->numbers(&coder, (uint64_t *)in->values.at, in->values.count, in->first, in->second);
    encoder_finish(&coder);
}

KERNEL(numbers_decode, (bytes, data)(numbers, first)(numbers, second)(size, count), (numbers, values)) {
    Coder coder = decoder_start(job, in->data);
    chosen_models->numbers(&coder, EXTEND(job, &out->values, uint64_t, in->count), in->count, in->first,
                           in->second);
}

KERNEL(text_encode, (bytes, text), (bytes, data)) {
    Coder coder = encoder_start(job, &out->data);
    chosen_models->text(&coder, (uint8_t *)in->text.at, in->text.size);
    encoder_finish(&coder);
}

KERNEL(text_decode, (bytes, data)(size, size), (bytes, text)) {
    Coder coder = decoder_start(job, in->data);
    chosen_models->text(&coder, buffer_extend(job, &out->text, in->size), in->size);
}

#define ROW_STREAM (symbols, symbols)(strings, alphabet)(size, labels)(size, text_size)(strings, forms)
#define ROW_STREAM_OF(in, rows, values, mixed)                                                               \
    &(RowStream) { in->symbols, in->alphabet, in->forms, in->labels, rows, values, in->text_size, mixed }

/* The cases and values must be ones that forms_render takes. */
KERNEL(rows_encode, (numbers, cases)(numbers, values)ROW_STREAM, (bytes, data)) {
    Coder coder = encoder_start(job, &out->data);
    chosen_models->rows(&coder, ROW_STREAM_OF(in, in->cases.count, in->values.count, true),
                        (uint64_t *)in->cases.at, (uint64_t *)in->values.at);
    encoder_finish(&coder);
}

KERNEL(rows_decode, (bytes, data)(size, rows)(size, count)ROW_STREAM (flag, mixed), (numbers, cases)(numbers, values)) {
    Coder coder = decoder_start(job, in->data);
    chosen_models->rows(&coder, ROW_STREAM_OF(in, in->rows, in->count, in->mixed),
                        EXTEND(job, &out->cases, uint64_t, in->rows),
                        EXTEND(job, &out->values, uint64_t, in->count));
}
