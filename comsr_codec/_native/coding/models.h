/* The models' entry points. Their source is compiled once for any CPU and once for AVX2.
 * Each encodes its arrays, or with a decoding coder fills them in; they must then start as zeros.
 *
 * The folders here serve _coding/:
 *
 *   items/    the item model
 *   rows/     the row model
 *   mixing/   the parts that models are made of, and the number and text models
 *   rules/    rule coding, whose model is stored
 *   columns/  transforms that make a column's strings and numbers cheap to code */
#pragma once

#include "items/stream.h"
#include "mixing/coder.h"
#include "rows/stream.h"

typedef struct {
    void (*items)(Coder *coder, const ItemStream *stream, uint32_t *symbols);
    void (*numbers)(Coder *coder, uint64_t *values, size_t count, Numbers first, Numbers second);
    void (*text)(Coder *coder, uint8_t *text, size_t size);
    void (*rows)(Coder *coder, const RowStream *stream, uint64_t *cases, uint64_t *values);
} Models;

extern const Models PORTABLE_MODELS;

/* NULL on a CPU without AVX2. */
const Models *avx2_models(void);
