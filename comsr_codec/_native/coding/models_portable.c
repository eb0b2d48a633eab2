#include "items/items.h"
#include "mixing/streams.h"
#include "models.h"
#include "rows/rows.h"

static void code_any(Coder *coder, const ItemStream *stream, uint32_t *symbols) {
    code_items(coder, stream, symbols, PROFILES[stream->profile]);
}

const Models PORTABLE_MODELS = {code_any, code_numbers, code_text, code_rows};
