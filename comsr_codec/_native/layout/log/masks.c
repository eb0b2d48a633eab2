/* A message's mask is its first line with FIELD for each variable that the cutter of words sees. Templates
 * are made of masks, which are far fewer than the rows. */
#include "../forms/cut_words.h"
#include "facts.h"

/* Begins the mask of a kind of event, which is its template as it stands. */
enum { MASK_OF_KIND = 2 };

CONSTANT(MASK_OF_KIND)

/* An object without a message is told by its keys. */
static void mask_keys(Cutter *cutter, Cursor p, Cursor end) {
    Bytes key, sign = {(Cursor) "{", 1};
    for (p = skip_blanks(skip_blanks(p, end) + 1, end); p && (p = json_enter_member(p, end, &key));) {
        buffer_append(cutter->job, &cutter->form, sign);
        buffer_append(cutter->job, &cutter->form, key);
        sign = (Bytes){(Cursor) ", ", 2};
        if ((p = json_skip_value(p, end))) p = json_next(p, end, '}');
    }
    PUSH(cutter->job, &cutter->form, uint8_t, '}');
}

static void mask_message(Cutter *cutter, Bytes message, Found facts, bool is_record, size_t longest) {
    Cursor p = message.at, end = end_of(message);
    while (!is_record && p < end && (is_blank(*p) || is_line_end(*p))) p++;
    end = p + MIN((size_t)(end - p), longest);
    end = memchr(p, '\n', (size_t)(end - p)) ?: end;
    bool is_object = is_record && facts.signs & SIGN_OBJECT && skip_blanks(p, end) < end;
    if (is_object || (facts.is_kind && skip_word(p, end, 0) == end)) {
        PUSH(cutter->job, &cutter->form, uint8_t, MASK_OF_KIND);
        return is_object ? mask_keys(cutter, p, end)
                         : buffer_append(cutter->job, &cutter->form, span(p, end));
    }
    if (facts.time_start < facts.time_end && facts.time_end <= end - p) {
        cut_words(cutter, p, p + facts.time_start);
        PUSH(cutter->job, &cutter->form, uint8_t, FIELD);
        p += facts.time_end;
    }
    cut_words(cutter, p, end);
}

/* `places` says which of the `masks` each row has. Only `longest` bytes of a message count. Rows with
 * one of the `forms` have one mask too, where their message is the end of their text. */
KERNEL(log_masks,
       READ_ROWS(numbers, cases)(strings, labels)(numbers, forms)(size, longest),
       (strings, masks)(numbers, places)) {
    size_t count = in->cases.count;
    require(job, count <= in->rows.count, "the cases are of other rows");
    ReadRows read = READ_ROWS_OF(job, in);
    uint64_t *places = EXTEND(job, &out->places, uint64_t, count);
    Cutter cutter = {job, CUT_LOG, .masks = true};
    buffer_extend(job, &cutter.form, 0);
    Buffer by_form = {0}; /* 1 + its mask */
    for (size_t i = 0; i < count; i++, cutter.form.size = 0) {
        require(job, in->cases.at[i] <= in->labels.count, "a row has an unknown case");
        if (!(places[i] = in->cases.at[i])) continue;
        const Facts *row = read.facts + i;
        uint32_t *known = NULL;
        if (i < in->forms.count && row->message.at < SPILLED && row->message.size == row->record.size) {
            require(job, in->forms.at[i] < SPILLED, "a row has an unknown form");
            while (COUNT(by_form, uint32_t) <= in->forms.at[i]) PUSH(job, &by_form, uint32_t, 0);
            known = (uint32_t *)by_form.at + in->forms.at[i];
        }
        if (known && *known) {
            places[i] = *known - 1;
            continue;
        }
        Bytes message = text_of(job, &read, row->message);
        cutter.label = string_at(in->labels, in->cases.at[i] - 1);
        mask_message(&cutter, message, row->found, message.size == row->record.size, in->longest);
        places[i] = intern(job, &cutter.forms, form_since(&cutter, 0));
        if (known) *known = (uint32_t)places[i] + 1;
    }
    out->masks = cutter.forms.strings;
}
