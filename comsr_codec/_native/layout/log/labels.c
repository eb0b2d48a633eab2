/* Giving each row its case. */
#define _GNU_SOURCE
#include "../../support/intern.h"
#include "members.h"
#include "regex.h"

INLINE bool is_in_header(const Facts *row) { return row->found.role == ROLE_BEGINS || row->found.is_preface; }

enum { SUBJECT_LINE, SUBJECT_RECORD, SUBJECT_MESSAGE };

CONSTANT(SUBJECT_LINE)
CONSTANT(SUBJECT_RECORD)
CONSTANT(SUBJECT_MESSAGE)

/* What a pattern is sought in. In place of a line that was joined, it is the record. */
static Bytes subject_of(Job *job, const ReadRows *read, size_t i, size_t subject) {
    const Facts *row = read->facts + i;
    if (subject == SUBJECT_MESSAGE) return text_of(job, read, row->message);
    if (subject == SUBJECT_RECORD || row->found.is_joined) return text_of(job, read, row->record);
    Bytes text = string_at(read->rows, i);
    Cursor end = end_of(text);
    while (end > text.at && (is_blank(end[-1]) || is_line_end(end[-1]))) end--;
    return span(text.at, find_line_end(end, end_of(text)));
}

/* Searches the rows that are in a header. Those for which the program cannot tell are `left`, with their
 * subjects. */
KERNEL(log_matches, READ_ROWS(size, subject)(numbers, code)(bytes, sign)(size, offset),
       (strings, labels)(numbers, left)(strings, subjects)) {
    ReadRows read = READ_ROWS_OF(job, in);
    Program program = {in->code.at, in->code.count, in->sign, in->offset % SPILLED};
    for (size_t i = 0; i < in->rows.count; i++) {
        Bytes label = {0}, subject;
        if (is_in_header(read.facts + i) &&
            regex_search(&program, subject = subject_of(job, &read, i, in->subject), &label) == UNDECIDED) {
            PUSH(job, &out->left, uint64_t, i);
            strings_push(job, &out->subjects, subject);
        }
        strings_push(job, &out->labels, label);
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
KERNEL(log_members, READ_ROWS(numbers, path)(bytes, pair), (strings, labels)) {
    ReadRows read = READ_ROWS_OF(job, in);
    for (size_t i = 0; i < in->rows.count; i++) {
        const Facts *row = read.facts + i;
        Bytes record = text_of(job, &read, row->record), value = {0};
        if (is_in_header(row)) {
            value = scalar_at(record, in->path);
            if (!value.at && row->found.source) value = scalar_at(string_at(in->rows, i), in->path);
            if (!value.at && !(row->found.signs & SIGN_OBJECT) && in->pair.size)
                value = value_after(record, in->pair);
        }
        append_unescaped(job, &out->labels.data, value);
        strings_close(job, &out->labels);
    }
}

/* An entry has the first label that was `found` in its header. Rows before the first entry have the `label`
 * that is carried on. Only the first `count` rows are taken. */
KERNEL(log_cases, READ_ROWS(strings, found)(bytes, label)(size, count), (numbers, cases)(strings, labels)(bytes, label)) {
    size_t count = MIN(in->count, in->rows.count), found = MIN(count, in->found.count);
    const Facts *facts = READ_ROWS_OF(job, in).facts;
    uint64_t *cases = EXTEND(job, &out->cases, uint64_t, count), number = 0;
    Interner labels = {0};
    Bytes label = in->label;
    for (size_t i = 0; i < count; i++) {
        uint8_t role = facts[i].found.role;
        bool is_event = string_at(in->rows, i).size && role != ROLE_REST;
        if (is_event && (role == ROLE_BEGINS || role == ROLE_OUTSIDE)) {
            Bytes own = i < found ? string_at(in->found, i) : (Bytes){label.at, 0};
            for (size_t n = i + 1; !own.size && n < found && facts[n].found.is_preface && facts[n].found.role;
                 n++)
                own = string_at(in->found, n);
            if (!same_bytes(own, label)) label = own, number = 0;
        }
        if (is_event && !number) number = 1 + intern(job, &labels, label);
        cases[i] = is_event ? number : 0;
    }
    out->labels = labels.strings;
    buffer_append(job, &out->label, label);
}
