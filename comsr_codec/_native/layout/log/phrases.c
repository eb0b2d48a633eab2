/* Shortening a form by the text that it shares with its template. forms/forms.h has the codes. */
#define _GNU_SOURCE
#include "../../binding/kernel.h"
#include "../forms/forms.h"

enum { SHORTEST_PHRASE = 3 };

typedef struct {
    Job *job;
    Cursor start, reach; /* of the form, and of the part that a template comes from */
    Cursor at;           /* how far it has been written */
    size_t skips;        /* phrases that were not found since then */
    Buffer *out;
} Writer;

/* Finds text that is no part of a code. */
static Cursor find(const Writer *writer, Bytes text, Cursor p) {
    for (; p <= writer->reach && (p = memmem(p, (size_t)(writer->reach - p), text.at, text.size)); p++)
        if (p == writer->start || p[-1] != FIELD) return p;
    return NULL;
}

static void put_code(Writer *writer, uint8_t code) {
    buffer_append(writer->job, writer->out, (Bytes){(const uint8_t[]){FIELD, code}, 2});
}

static void replace(Writer *writer, Cursor found, size_t size, uint8_t code) {
    buffer_append(writer->job, writer->out, span(writer->at, found));
    for (; writer->skips; writer->skips--) put_code(writer, CODE_SKIP_PHRASE);
    put_code(writer, code);
    writer->at = found + size;
}

/* Returns what comes before the separator, and leaves what follows it. */
static Bytes take_until(Bytes *text, const char *separator) {
    Cursor end = text->at + text->size, stop = memmem(text->at, text->size, separator, strlen(separator));
    Bytes taken = span(text->at, stop ? stop : end);
    *text = span(stop ? stop + strlen(separator) : end, end);
    return taken;
}

static Bytes longest_word(Bytes text) {
    Bytes longest = {text.at, 0};
    while (text.size) {
        Bytes word = take_until(&text, " ");
        if (word.size > longest.size) longest = word;
    }
    return longest;
}

/* Where the form has other blanks, the phrase goes word by word until the rest fits. */
static void put_phrase(Writer *writer, Bytes phrase) {
    while (phrase.size >= SHORTEST_PHRASE) {
        Cursor found = find(writer, phrase, writer->at);
        if (found) return replace(writer, found, phrase.size, CODE_PHRASE);
        Bytes word = take_until(&phrase, " ");
        if (!(found = find(writer, word, writer->at)) || !find(writer, longest_word(phrase), found)) break;
        replace(writer, found, word.size, CODE_PHRASE_WORD);
    }
    writer->skips++;
}

/* Gives each form a code for each phrase that it shares with the item of its first row, if that is shorter.
 * `events` is what table_events gives. Only the first `reach` bytes of a form are searched. */
KERNEL(forms_abbreviate,
       (strings, forms)(numbers, first_rows)(numbers, events)(strings, alphabet)(size, reach),
       (strings, forms)) {
    Buffer shorter = {0};
    for (size_t i = 0; i < in->forms.count; i++, shorter.size = 0) {
        uint64_t event = number_or_zero(in->events, number_or_zero(in->first_rows, i));
        Bytes form = string_at(in->forms, i), item = item_spelling(job, in->alphabet, event);
        Writer writer = {job, form.at, form.at + MIN(form.size, in->reach), form.at, 0, &shorter};
        /* The codes for more phrases would be longer than the form. */
        for (size_t most = form.size / 2; item.size && most; most--)
            put_phrase(&writer, take_until(&item, "<*>"));
        buffer_append(job, &shorter, span(writer.at, form.at + form.size));
        strings_push(job, &out->forms, shorter.size < form.size ? (Bytes){shorter.at, shorter.size} : form);
    }
}
