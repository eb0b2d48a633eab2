/* Takes an envelope off each record. One that has no such envelope stays as it is. */
#include "stages.h"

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

enum { MOST_OPEN = 8 };

/* Lines that come in parts. Other writers' lines may stand between the parts. */
typedef struct {
    Facts *open[MOST_OPEN]; /* the last part so far of each line that has not ended */
    size_t count;
    Facts **next; /* by row, the part that follows it; NULL until there is any */
} Parts;

static void link_part(Reading *reading, Parts *parts, Facts *row, bool is_partial) {
    size_t at = 0;
    while (at < parts->count && parts->open[at]->found.source != row->found.source) at++;
    if (at < parts->count) {
        parts->next = parts->next ?: NEW(reading->job, Facts *, reading->count);
        parts->next[parts->open[at] - reading->facts] = row;
        parts->open[at] = parts->open[--parts->count];
        row->found.role = ROLE_REST;
    }
    if (!is_partial) return;
    parts->count -= parts->count == MOST_OPEN;
    parts->open[parts->count++] = row;
}

/* The first part of each line gets the whole as its record. */
static void join_parts(Reading *reading, Facts **next) {
    for (Facts *row = reading->facts; row < reading->facts + reading->count; row++) {
        if (row->found.role != ROLE_BEGINS || !next[row - reading->facts]) continue;
        size_t start = reading->spill->size;
        for (Facts *part = row; part; part = next[part - reading->facts]) {
            buffer_append(reading->job, reading->spill, reading_text(reading, part->record));
            part->record = (Span){0};
        }
        row->record = spilled_since(reading, start), row->found.is_joined = true;
    }
}

/* An object's content is partial unless it `ends_lines` with a line feed. */
size_t take_off_envelope(Reading *reading, Strings prefixes, const Key *paths, bool ends_lines) {
    Parts parts = {0};
    size_t fitting = 0;
    for (Facts *row = reading->facts; row < reading->facts + reading->count; row++) {
        if (row->found.role != ROLE_BEGINS) continue;
        Found own = NOTHING_FOUND, *found = &row->found;
        Bytes record = reading_text(reading, row->record);
        Bytes content = paths ? open_object(&reading->vocabulary, paths, record, &own)
                              : open_prefix(&reading->vocabulary, prefixes, record, &own);
        if (!content.at) {
            parts.count = 0;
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
        link_part(reading, &parts, row, is_partial);
    }
    if (parts.next) join_parts(reading, parts.next);
    return fitting;
}
