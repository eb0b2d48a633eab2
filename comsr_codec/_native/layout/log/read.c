/* Runs the stages over a block's rows. No text is copied, unless it must be unescaped or joined. */
#include "stages.h"
#include "rows.h"

/* Appends the text with a blank for each line end. */
INLINE void append_flat(Job *job, Buffer *out, Bytes text) {
    uint8_t *at = buffer_extend(job, out, text.size);
    for (size_t i = 0; i < text.size; i++) at[i] = is_line_end(text.at[i]) ? ' ' : text.at[i];
}

/* A record is a row less the blank lines around it, and as one line. A blank row is outside any entry. */
static Facts record_of(Reading *reading, Bytes row, bool is_in_text) {
    Cursor end = end_of(row), p = skip_mark(past_empty_lines(row.at, end), end), last = end;
    while (last > p && (is_blank(last[-1]) || is_line_end(last[-1]))) last--;
    Bytes line = span(p, find_line_end(last, end));
    Facts facts = {.found = NOTHING_FOUND};
    if (p == last) facts.found.role = ROLE_OUTSIDE;
    else if (is_in_text && (*p != '{' || !(memchr(p, '\n', line.size) || memchr(p, '\r', line.size))))
        facts.record = span_within((Span){0}, reading->text, line);
    else {
        size_t start = reading->spill->size;
        append_flat(reading->job, reading->spill, line);
        facts.record = spilled_since(reading, start);
    }
    return facts;
}

/* The rows of the `context` are read first, and then left out. Each envelope has a list of `prefixes`, PATHS
 * of the `paths`, and a number that says if it `ends_lines`. `fitting` records had the last. Without
 * `openers`, entries are not framed. The rest are the Habits. */
KERNEL(log_read,
       (strings, context)(strings, rows)(strings_list, prefixes)(numbers_list, paths)(numbers, ends_lines)
       (strings, keys)(numbers, message)(strings_list, lines)(size, reach)(flag, names_kind)(flag, has_levels)
       (flag, has_headers)(size, openers) VOCABULARY_ARGUMENTS,
       (bytes, facts)(bytes, spill)(size, fitting)) {
    require(job, in->lines.count == LINES_LISTS && in->paths.count == PATHS * in->prefixes.count,
            "the tables do not fit");
    size_t before = in->context.count, count = before + in->rows.count;
    Facts *facts = EXTEND(job, &out->facts, Facts, count);
    Reading reading = {job, all_text(in->rows), &out->spill, facts, count, VOCABULARY_OF(job, in)};
    require(job, reading.text.size < SPILLED, "too much text");
    buffer_extend(job, &out->spill, 0);
    for (size_t i = 0; i < count; i++)
        facts[i] = record_of(
            &reading, i < before ? string_at(in->context, i) : string_at(in->rows, i - before), i >= before);
    for (size_t n = 0; n < in->prefixes.count; n++) {
        Strings prefixes = in->prefixes.at[n];
        const Key *paths = prefixes.count ? NULL : in->paths.at + PATHS * n;
        out->fitting = take_off_envelope(&reading, prefixes, paths, number_or_zero(in->ends_lines, n));
    }
    find_fields(&reading, (Habits){words_of(job, in->keys), in->message, in->lines.at, in->reach,
                                   in->names_kind, in->has_levels, in->has_headers});
    if (in->openers) frame_entries(facts, count, in->openers);
    out->facts.at += before * sizeof(Facts), out->facts.size -= before * sizeof(Facts);
}

/* Each row's record, or its message. */
KERNEL(log_texts, READ_ROWS(flag, messages), (strings, texts)) {
    ReadRows read = READ_ROWS_OF(job, in);
    for (const Facts *row = read.facts; row < read.facts + in->rows.count; row++)
        strings_push(job, &out->texts, text_of(job, &read, in->messages ? row->message : row->record));
}
