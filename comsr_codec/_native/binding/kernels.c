/* Every kernel, with its arguments laid out. _kernels.pyi names them, in the same order. */
#include <stdlib.h>

#include "../coding/census.h"
#include "../coding/ranked.h"
#include "../columns/estimate.h"
#include "../columns/numbers.h"
#include "../columns/picks.h"
#include "../columns/shapes.h"
#include "../comsr/cover.h"
#include "../comsr/mine.h"
#include "../comsr/tally.h"
#include "../layout/lines.h"
#include "../layout/table.h"
#include "../model/logistic.h"
#include "../model/models.h"
#include "call.h"

#define KERNEL(name)                                                                                         \
    static void run_##name(__attribute__((unused)) Job *job, __attribute__((unused)) const Argument *in,     \
                           Result *out)

static const Models *models;

void kernels_init(void) {
    const char *portable = getenv("COMSR_PORTABLE");
    logistic_init();
    models = avx2_models() && !(portable && *portable) ? avx2_models() : &PORTABLE_MODELS;
}

/* Layouts */

static View view_of(const Argument *in) {
    return (View){in[0].b, in[1].i, in[2].i, in[3].i, (Resume)in[4].i, 0};
}

KERNEL(lines_parse) {
    View view = view_of(in);
    LineDialect dialect = {(Syntax)in[5].i, (uint8_t)in[6].i, (uint8_t)in[7].i, in[8].i,  in[9].i,
                           in[10].i,        in[11].i,         in[12].b,         in[13].b, in[14].b};
    lines_parse(job, &view, &dialect,
                (ParsedLines){&out[2].B, &out[3].T, &out[4].T, &out[7].T, &out[5].B, &out[6].B});
    out[0].i = view.consumed;
    out[1].i = view.resume;
}

KERNEL(lines_render) {
    lines_render(job, &(Lines){in[0].y, in[1].s, in[2].s, in[5].s, in[3].n, in[4].n}, in[6].i, &out->B);
}

KERNEL(lines_gap_contexts) {
    lines_gap_contexts(job, &(Lines){.symbols = in[0].y, .places = in[1].n, .waits = in[2].n}, &out[0].B,
                       &out[1].B);
}

KERNEL(table_parse) {
    View view = view_of(in);
    TableDialect dialect = {(uint8_t)in[5].i, (int)in[6].i - 1, (int)in[7].i - 1, in[8].b, in[9].b};
    out[7].U = NEW(job, StringBuffer, MAX_COLUMNS);
    out[7].i = table_parse(job, &view, &dialect,
                           (ParsedTable){&out[2].B, &out[3].T, &out[4].T, &out[6].T, &out[5].B, out[7].U});
    out[0].i = view.consumed;
    out[1].i = view.resume;
}

KERNEL(table_render) {
    table_render(job,
                 &(Table){in[0].s, in[1].s, in[4].s, in[2].n, in[3].n, in[5].list.strings, in[5].list.count},
                 in[6].i, &out->B);
}

KERNEL(table_events) { table_events(job, in[0].y, in[1].n, &out->B); }
KERNEL(turns_from_cases) { turns_from_cases(job, in[0].y, in[1].n, &out->B); }
KERNEL(cases_from_turns) { cases_from_turns(job, in[0].y, in[1].n, &out->B); }

KERNEL(sequence_starts) {
    size_t count;
    const uint32_t *starts = symbols_starts(job, in[0].y, in[1].i, &count);
    buffer_append(job, &out->B, (Bytes){(const uint8_t *)starts, (count + 1) * sizeof *starts});
}

KERNEL(has_itemsets) { out->i = has_itemsets(in[0].y); }

/* ComSR. An `i` before the 1x1 rules says whether they are given, or the base is the full one. */

KERNEL(mine) {
    mine(job, in[0].y, in[1].i, (MiningLimits){in[2].i, in[3].d, in[4].i, in[5].i, in[6].i, in[7].i},
         &out->B);
}
KERNEL(tally_supports) { tally_supports(job, in[0].y, in[1].i, in[2].n, &out->B); }
KERNEL(search_start) {
    out->h = search_start(job, in[0].y, in[1].i, in[2].n, in[3].i ? &in[4].n : NULL, (int)in[5].i);
}
KERNEL(search_length) { out->i = (size_t)search_length(in[0].h); }
KERNEL(search_steps) { out->i = search_steps(in[0].h); }
KERNEL(search_length_with) { out->i = (size_t)search_length_with(in[0].h, in[1].i); }
KERNEL(search_add) {
    search_add(in[0].h, in[1].i);
    (void)out;
}
KERNEL(tally_usage) { tally_usage(job, in[0].y, in[1].i, in[2].n, &out->B); }

KERNEL(cover_records) {
    cover_records(job, in[0].y, in[1].i, in[2].n, in[3].i ? &in[4].n : NULL, in[5].i, in[6].i,
                  (Records){&out[0].B, &out[1].B, &out[2].B});
}

/* Columns */

KERNEL(numbers_take) { numbers_take(job, in[0].n, in[1].n, &out->B); }
KERNEL(numbers_spread) { numbers_spread(job, in[0].n, in[1].n, in[2].i, &out->B); }
KERNEL(numbers_where) { numbers_where(job, in[0].n, in[1].i, in[2].i, &out->B); }
KERNEL(numbers_divide) { numbers_divide(job, in[0].n, in[1].i, &out[0].B, &out[1].B); }
KERNEL(numbers_multiply) { numbers_multiply(job, in[0].n, in[1].n, in[2].i, &out->B); }
KERNEL(numbers_subtract) { numbers_subtract(job, in[0].n, in[1].n, in[2].n, &out->B); }
KERNEL(numbers_add) { numbers_add(job, in[0].n, in[1].n, in[2].n, &out->B); }
KERNEL(varints_write) { varints_write(job, in[0].n, &out->B); }
KERNEL(varints_read) { varints_read(job, in[0].b, in[1].i, &out->B); }
KERNEL(estimate_bits) { out->i = estimate_bits(job, in[0].n, in[1].n); }
KERNEL(strings_number) { strings_number(job, in[0].s, &out->B); }
KERNEL(strings_take) { strings_take(job, in[0].s, in[1].n, in[2].i, &out->T); }
KERNEL(strings_join) { strings_join(job, in[0].s, &out->B); }
KERNEL(strings_split) { strings_split(job, in[0].b, &out->T); }
KERNEL(picks_make) { picks_make(job, in[0].n, in[1].n, in[2].i, in[3].i, &out->B); }
KERNEL(picks_resolve) { picks_resolve(job, in[0].n, in[1].n, &out->B); }
KERNEL(shapes_count) { shapes_count(job, in[0].s, &out->B); }
KERNEL(shapes_fill) {
    shapes_fill(job, in[0].s, in[1].n, in[2].list.numbers, in[2].list.count, in[3].i, &out->T);
}

KERNEL(shapes_split) {
    out[1].M = NEW(job, Buffer, MAX_SLOTS);
    out[1].i = shapes_split(job, in[0].s, (Habit)in[1].i, &out[0].T, out[1].M);
}

/* Codings and models. An encoding model only reads its array, hence the casts. */

KERNEL(ranked_encode) { ranked_encode(job, in[0].y, in[1].i, in[2].i, &out[0].B, &out[1].B); }
KERNEL(ranked_decode) { ranked_decode(job, in[0].b, in[1].n, in[2].i, in[3].i, &out->B); }
KERNEL(census_take) { census_take(job, in[0].y, in[1].i, &out[0].B, &out[1].B); }
KERNEL(census_arrivals) { census_arrivals(job, in[0].n, &out[0].B, &out[1].B); }
KERNEL(uses_avx2) { out->i = models != &PORTABLE_MODELS; }

static void code_items(Coder *coder, const Argument *in, size_t count, uint32_t *symbols) {
    ItemStream stream = {in[1].i, count, in[2].i, in[3].i, in[4].n, in[5].n};
    require(coder->job, in[1].i < PROFILE_COUNT && stream.classes.count == stream.arrivals.count,
            "no such model");
    for (size_t i = 0; i < stream.arrivals.count; i++)
        require(coder->job, stream.arrivals.at[i] < stream.classes.count,
                "a new item is not in the alphabet");
    models->items(coder, &stream, symbols);
}

KERNEL(items_encode) {
    Coder coder = encoder_start(job, &out->B);
    symbols_check(job, in[0].y, in[4].n.count);
    code_items(&coder, in, in[0].y.count, (uint32_t *)in[0].y.at);
    encoder_finish(&coder);
}

KERNEL(items_decode) {
    Coder coder = decoder_start(job, in[0].b);
    code_items(&coder, in, in[6].i, EXTEND(job, &out->B, uint32_t, in[6].i));
}

KERNEL(numbers_encode) {
    Coder coder = encoder_start(job, &out->B);
    models->numbers(&coder, (uint64_t *)in[0].n.at, in[0].n.count, in[1].n, in[2].n);
    encoder_finish(&coder);
}

KERNEL(numbers_decode) {
    Coder coder = decoder_start(job, in[0].b);
    models->numbers(&coder, EXTEND(job, &out->B, uint64_t, in[3].i), in[3].i, in[1].n, in[2].n);
}

KERNEL(text_encode) {
    Coder coder = encoder_start(job, &out->B);
    models->text(&coder, (uint8_t *)in[0].b.at, in[0].b.size);
    encoder_finish(&coder);
}

KERNEL(text_decode) {
    Coder coder = decoder_start(job, in[0].b);
    models->text(&coder, buffer_extend(job, &out->B, in[1].i), in[1].i);
}

#define ENTRY(name, arguments, results) {#name, arguments, results, run_##name}

const Kernel KERNELS[] = {
    ENTRY(lines_parse, "biiiiiiiiiiibbb", "iiBTTBBT"),
    ENTRY(lines_render, "yssnnsi", "B"),
    ENTRY(lines_gap_contexts, "ynn", "BB"),
    ENTRY(table_parse, "biiiiiiibb", "iiBTTBTU"),
    ENTRY(table_render, "ssnnsSi", "B"),
    ENTRY(table_events, "yn", "B"),
    ENTRY(turns_from_cases, "yn", "B"),
    ENTRY(cases_from_turns, "yn", "B"),
    ENTRY(sequence_starts, "yi", "B"),
    ENTRY(has_itemsets, "y", "i"),
    ENTRY(mine, "yiidiiii", "B"),
    ENTRY(tally_supports, "yin", "B"),
    ENTRY(search_start, "yinini", "h"),
    ENTRY(search_length, "h", "i"),
    ENTRY(search_steps, "h", "i"),
    ENTRY(search_length_with, "hi", "i"),
    ENTRY(search_add, "hi", ""),
    ENTRY(tally_usage, "yin", "B"),
    ENTRY(cover_records, "yininii", "BBB"),
    ENTRY(numbers_take, "nn", "B"),
    ENTRY(numbers_spread, "nni", "B"),
    ENTRY(numbers_where, "nii", "B"),
    ENTRY(numbers_divide, "ni", "BB"),
    ENTRY(numbers_multiply, "nni", "B"),
    ENTRY(numbers_subtract, "nnn", "B"),
    ENTRY(numbers_add, "nnn", "B"),
    ENTRY(varints_write, "n", "B"),
    ENTRY(varints_read, "bi", "B"),
    ENTRY(estimate_bits, "nn", "i"),
    ENTRY(strings_number, "s", "B"),
    ENTRY(strings_take, "sni", "T"),
    ENTRY(strings_join, "s", "B"),
    ENTRY(strings_split, "b", "T"),
    ENTRY(picks_make, "nnii", "B"),
    ENTRY(picks_resolve, "nn", "B"),
    ENTRY(shapes_count, "s", "B"),
    ENTRY(shapes_fill, "snNi", "T"),
    ENTRY(shapes_split, "si", "TM"),
    ENTRY(ranked_encode, "yii", "BB"),
    ENTRY(ranked_decode, "bnii", "B"),
    ENTRY(census_take, "yi", "BB"),
    ENTRY(census_arrivals, "n", "BB"),
    ENTRY(uses_avx2, "", "i"),
    ENTRY(items_encode, "yiiinn", "B"),
    ENTRY(items_decode, "biiinni", "B"),
    ENTRY(numbers_encode, "nnn", "B"),
    ENTRY(numbers_decode, "bnni", "B"),
    ENTRY(text_encode, "b", "B"),
    ENTRY(text_decode, "bi", "B"),
    {0},
};
