#include "forms.h"

#include "../../binding/kernel.h"

CONSTANT(FIELD)
CONSTANT(CODE_SKIP_PHRASE)
CONSTANT(MAX_VALUES)
CONSTANT(VALUES_PER_BYTE)
CONSTANT(FORM_BYTES_PER_BYTE)

static const char VARIABLE[] = "<*>";
enum { VARIABLE_SIZE = sizeof VARIABLE - 1 };

/* Every form may search its row's item, so one that gives phrases must be short. Templates are. */
enum { LONGEST_PHRASED_ITEM = 1 << 12 };

Forms forms_start(Job *job, Strings stored, size_t text_size) {
    size_t bytes = stored.count ? stored.ends[stored.count - 1] : 0;
    require(job, bytes <= FORM_BYTES_PER_BYTE * text_size, "the forms are larger than their block allows");
    return (Forms){stored, NEW(job, Bytes, stored.count), 0, FORM_BYTES_PER_BYTE * text_size};
}

/* Takes the item's next phrase off its front, or only that phrase's first word. */
static Bytes take_phrase(Bytes *item, bool one_word) {
    const uint8_t *start = item->at, *end = start + item->size, *p = start;
    size_t mark = 0;
    for (; p < end; p++) {
        if (end - p >= VARIABLE_SIZE && !memcmp(p, VARIABLE, VARIABLE_SIZE)) mark = VARIABLE_SIZE;
        if (one_word && *p == ' ') mark = 1;
        if (mark) break;
    }
    *item = span(p + mark, end);
    return span(start, p);
}

static Bytes with_phrases(Job *job, Bytes stored, Bytes item) {
    Buffer whole = {0};
    size_t copied = 0;
    for (size_t i = 0; i < stored.size; i++) {
        if (stored.at[i] != FIELD) continue;
        require(job, ++i < stored.size, "a form is cut short");
        if (stored.at[i] < CODE_PHRASE || stored.at[i] > CODE_PHRASE_WORD) continue;
        require(job, item.size <= LONGEST_PHRASED_ITEM, "an item is too long to give phrases");
        buffer_append(job, &whole, span(stored.at + copied, stored.at + i - 1));
        copied = i + 1;
        Bytes phrase = take_phrase(&item, stored.at[i] == CODE_PHRASE_WORD);
        if (stored.at[i] == CODE_SKIP_PHRASE) continue;
        require(job, !memchr(phrase.at, FIELD, phrase.size), "a phrase holds a code");
        buffer_append(job, &whole, phrase);
    }
    if (!copied) return stored;
    buffer_append(job, &whole, span(stored.at + copied, stored.at + stored.size));
    return (Bytes){whole.at ? whole.at : stored.at, whole.size};
}

Bytes forms_use(Job *job, Forms *forms, uint64_t form, Bytes item) {
    require(job, form <= forms->used && form < forms->stored.count, "a value names an unknown form");
    if (form < forms->used) return forms->whole[form];
    Bytes whole = with_phrases(job, string_at(forms->stored, form), item);
    require(job, whole.size <= forms->room, "the forms are larger than their block allows");
    forms->room -= whole.size;
    return forms->whole[forms->used++] = whole;
}
