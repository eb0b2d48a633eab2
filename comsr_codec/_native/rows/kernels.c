/* An encoding model only reads its arrays, hence the casts. */
#include "../binding/kernel.h"
#include "../model/models.h"

#define ROW_STREAM (symbols, symbols)(strings, alphabet)(size, labels)(size, text_size)(strings, forms)(flag, mixed)
#define ROW_STREAM_OF(in, rows, values) \
    &(RowStream) { in->symbols, in->alphabet, in->forms, in->labels, rows, values, in->text_size, in->mixed }

/* The cases and values must be ones that forms_render takes. */
KERNEL(rows_encode, (numbers, cases)(numbers, values)ROW_STREAM, (bytes, data)) {
    Coder coder = encoder_start(job, &out->data);
    chosen_models->rows(&coder, ROW_STREAM_OF(in, in->cases.count, in->values.count), (uint64_t *)in->cases.at,
                        (uint64_t *)in->values.at);
    encoder_finish(&coder);
}

KERNEL(rows_decode, (bytes, data)(size, rows)(size, count)ROW_STREAM, (numbers, cases)(numbers, values)) {
    Coder coder = decoder_start(job, in->data);
    chosen_models->rows(&coder, ROW_STREAM_OF(in, in->rows, in->count), EXTEND(job, &out->cases, uint64_t, in->rows),
                        EXTEND(job, &out->values, uint64_t, in->count));
}
