/* Giving each row its case. Labels travel as text, a line for each row. */
#define _GNU_SOURCE
#include "../../support/intern.h"
#include "facts.h"

INLINE bool is_in_header(Facts facts) { return facts.role == ROLE_BEGINS || facts.is_preface; }

/* What a pattern is sought in: the row's text if it is in a header, or its record if that was joined. */
KERNEL(log_subjects, (strings, texts)(strings, records)(bytes, facts), (bytes, lines)) {
    size_t count = MIN(in->texts.count, in->records.count);
    const Facts *facts = facts_of(job, in->facts, count);
    for (size_t i = 0; i < count; i++) {
        Bytes text = string_at(i + 1 < count && facts[i + 1].role == ROLE_REST ? in->records : in->texts, i);
        Cursor end = end_of(text);
        while (end > text.at && (is_blank(end[-1]) || is_line_end(end[-1]))) end--;
        if (is_in_header(facts[i]))
            append_flat(job, &out->lines, span(text.at, find_line_end(end, end_of(text))));
        PUSH(job, &out->lines, uint8_t, '\n');
    }
}

static Bytes scalar_at(Bytes object, Key path) {
    Bytes value = member_at(object, path);
    return value.at && (value.at[-1] == '"' || is_digit(*value.at) || *value.at == '-') ? value : (Bytes){0};
}

static Bytes value_after(Bytes text, Bytes pair) {
    for (Cursor p = text.at, end = end_of(text); (p = memmem(p, (size_t)(end - p), pair.at, pair.size)); p++)
        if (p == text.at || is_at(p - 1, end, " \t[(,")) {
            Bytes value = pair_value(p + pair.size - 1, end, &p);
            while (value.size && is_at(end_of(value) - 1, end, "]);")) value.size--;
            return value;
        }
    return (Bytes){0};
}

/* The value at the `path` of a row's record or its envelope, or else after the `pair`, which ends in `=`. */
KERNEL(log_members, (strings, rows)(strings, records)(bytes, facts)(numbers, path)(bytes, pair), (bytes, lines)) {
    size_t count = MIN(in->rows.count, in->records.count);
    const Facts *facts = facts_of(job, in->facts, count);
    Buffer label = {0};
    for (size_t i = 0; i < count; i++, label.size = 0) {
        Bytes record = string_at(in->records, i), value = {0};
        if (is_in_header(facts[i])) {
            value = scalar_at(record, in->path);
            if (!value.at && facts[i].source) value = scalar_at(string_at(in->rows, i), in->path);
            if (!value.at && !(facts[i].signs & SIGN_OBJECT) && in->pair.size)
                value = value_after(record, in->pair);
        }
        append_unescaped(job, &label, value);
        append_flat(job, &out->lines, (Bytes){label.at, label.size});
        PUSH(job, &out->lines, uint8_t, '\n');
    }
}

static Bytes take_line(Bytes *text) {
    Cursor end = end_of(*text), stop = memchr(text->at, '\n', text->size) ?: end;
    Bytes line = span(text->at, stop);
    *text = span(stop + (stop < end), end);
    return line;
}

/* An entry has the first label of its header. Rows before the first entry have the `label` that is carried
 * on. Only the first `count` rows are taken. */
KERNEL(log_cases, (strings, rows)(bytes, facts)(bytes, lines)(bytes, label)(size, count),
       (numbers, cases)(strings, labels)(bytes, label)) {
    size_t count = MIN(in->count, in->rows.count);
    const Facts *facts = facts_of(job, in->facts, count);
    uint64_t *cases = EXTEND(job, &out->cases, uint64_t, count), number = 0;
    Interner labels = {0};
    Bytes lines = in->lines, label = in->label;
    for (size_t i = 0; i < count; i++) {
        Bytes own = take_line(&lines), rest = lines;
        bool is_event = string_at(in->rows, i).size && facts[i].role != ROLE_REST;
        if (is_event && (facts[i].role == ROLE_BEGINS || facts[i].role == ROLE_OUTSIDE)) {
            for (size_t next = i + 1; !own.size && next < count && facts[next].is_preface && facts[next].role;
                 next++)
                own = take_line(&rest);
            if (!same_bytes(own, label)) label = own, number = 0;
        }
        if (is_event && !number) number = 1 + intern(job, &labels, label);
        cases[i] = is_event ? number : 0;
    }
    out->labels = labels.strings;
    buffer_append(job, &out->label, label);
}
