#include "../binding/kernel.h"
#include "../coding/rules/arguments.h"
#include "../comsr/refine/plan.h"
#include "../comsr/refine/refine.h"
#include "messages.h"

KERNEL(dictionary_write, (handle, search), TABLE) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, true);
    Dimensions dimensions = table_write(job, &plan, &out->table)->dimensions;
    GIVE_DIMENSIONS(dimensions);
}

KERNEL(dictionary_load, SIZES TABLE (size, fingerprint), (handle, dictionary)) {
    out->dictionary = dictionary_load(job, DIMENSIONS(true), in->table, in->fingerprint);
}

KERNEL(message_encode, (shared, dictionary)(symbols, symbols)(bytes, tail), (bytes, message)) {
    message_encode(job, in->dictionary, in->symbols, in->tail, &out->message);
}

KERNEL(message_decode, (shared, dictionary)(bytes, message)(size, most), (symbols, symbols)(bytes, tail)) {
    message_decode(job, in->dictionary, in->message, in->most, &out->symbols, &out->tail);
}

KERNEL(message_score,
       (shared, dictionary)(symbols, symbols),
       (size, length)(size, surprise)(size, position)(size, expected)) {
    Surprise found = message_score(job, in->dictionary, in->symbols);
    *out = (Out_message_score){(size_t)found.length, (size_t)found.surprise, found.position, found.expected};
}
