/* Takes an envelope off each record. One that has no such envelope stays as it is. */
#include "facts.h"

/* Returns the content, still escaped. Its `at` is NULL if the record is no such object. */
static Bytes open_object(Vocabulary *vocabulary, const Key *paths, Bytes record, Found *found) {
    Bytes time = member_at(record, paths[PATH_TIME]);
    if (!time.at || !stamp_read(&vocabulary->times, time.at, end_of(time), OR_DATE_ALONE, &found->stamp))
        return (Bytes){0};
    found->severity = look_up(vocabulary->severities, member_at(record, paths[PATH_SEVERITY])).value;
    add_source(found, member_at(record, paths[PATH_SOURCE]));
    return member_at(record, paths[PATH_CONTENT]);
}

static Bytes open_prefix(Vocabulary *vocabulary, Strings prefixes, Bytes record, Found *found) {
    vocabulary->sought = (Bytes){0};
    for (size_t n = 0; n < prefixes.count; n++) {
        Cursor p = pattern_match(vocabulary, string_at(prefixes, n), record, found);
        if (p) return span(skip_mark(p, end_of(record)), end_of(record));
    }
    return (Bytes){0};
}

/* The record of a line's first part grows at the end of the spill. */
static void join(Reading *reading, Span *first, Span *rest) {
    Buffer *spill = reading->spill;
    size_t start = spill->size;
    if (rest->at >= SPILLED && first->at + first->size == rest->at) first->size += rest->size;
    else {
        if (first->at >= SPILLED && first->at - SPILLED + first->size == start) start -= first->size;
        else buffer_append(reading->job, spill, reading_text(reading, *first));
        buffer_append(reading->job, spill, reading_text(reading, *rest));
        *first = spilled_since(reading, start);
    }
    *rest = (Span){0};
}

/* An object's content is partial unless it `ends_lines` with a line feed. */
size_t take_off_envelope(Reading *reading, Strings prefixes, const Key *paths, bool ends_lines) {
    Facts *open = NULL;
    size_t fitting = 0;
    for (Facts *row = reading->facts; row < reading->facts + reading->count; row++) {
        if (row->found.role != ROLE_BEGINS) continue;
        Found own = NOTHING_FOUND, *found = &row->found;
        Bytes record = reading_text(reading, row->record);
        Bytes content = paths ? open_object(&reading->vocabulary, paths, record, &own)
                              : open_prefix(&reading->vocabulary, prefixes, record, &own);
        if (!content.at) {
            open = NULL;
            continue;
        }
        row->record = span_within(row->record, record, content);
        if (paths && is_escaped(content)) {
            size_t start = reading->spill->size;
            append_unescaped(reading->job, reading->spill, content);
            row->record = spilled_since(reading, start);
            content = span(reading->spill->at + start, reading->spill->at + reading->spill->size);
        }
        bool is_partial =
            own.role == ROLE_REST || (ends_lines && content.size && end_of(content)[-1] != '\n');
        while (row->record.size && is_line_end(content.at[row->record.size - 1])) row->record.size--;
        fitting++;
        if (own.stamp.lacks < found->stamp.lacks) found->stamp = own.stamp;
        found->severity = own.severity ?: found->severity;
        found->source = (own.source + 31 * found->source) << 1 | 1;
        if (open && open->found.source == found->source) {
            found->role = ROLE_REST;
            join(reading, &open->record, &row->record);
        } else open = row;
        if (!is_partial) open = NULL;
    }
    return fitting;
}
