#include "../rows/rows.h"
#include "items.h"
#include "streams.h"

static void code_any(Coder *coder, const ItemStream *stream, uint32_t *symbols) {
    code_items(coder, stream, symbols, PROFILES[stream->profile]);
}

const Models PORTABLE_MODELS = {code_any, code_numbers, code_text, code_rows};
