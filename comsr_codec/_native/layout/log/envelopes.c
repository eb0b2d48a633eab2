/* Takes a row's line out of it, and then one envelope after another off the line. */
#include "facts.h"

/* The first line that is not blank. A row with none is outside any entry. */
KERNEL(log_records, (strings, rows), (strings, records)(bytes, facts)) {
    Facts *facts = facts_so_far(job, (Bytes){0}, in->rows.count, &out->facts);
    for (size_t i = 0; i < in->rows.count; i++) {
        Bytes row = string_at(in->rows, i), line = {row.at, 0};
        for (Cursor p = row.at, end = end_of(row), stop; p < end && !line.size; p = stop + (stop < end)) {
            stop = find_line_end(p = skip_mark(p, end), end);
            if (skip_blanks(p, stop) < stop) line = span(p, stop);
        }
        if (!line.size) facts[i].role = ROLE_OUTSIDE;
        strings_push(job, &out->records, line);
    }
}

enum { PATH_CONTENT, PATH_TIME, PATH_SEVERITY, PATH_SOURCE, PATHS };

/* Returns the content, still escaped. Its `at` is NULL if the record is no such object. */
static Bytes open_object(const Vocabulary *vocabulary, const Key *paths, Bytes record, Facts *facts) {
    Bytes time = member_at(record, paths[PATH_TIME]);
    if (!time.at || !stamp_read(&vocabulary->times, time.at, end_of(time), OR_DATE_ALONE, &facts->stamp))
        return (Bytes){0};
    facts->severity = look_up(vocabulary->severities, member_at(record, paths[PATH_SEVERITY])).value;
    add_source(facts, member_at(record, paths[PATH_SOURCE]));
    return member_at(record, paths[PATH_CONTENT]);
}

/* The envelope is any of the `prefixes`, or an object with the `paths`, whose content is partial unless it
 * `ends_lines` with a line feed. A record that has no such envelope stays as it is. Partial lines are joined
 * in the first one's record. `is_open` says that the line before these is partial, and then that the last is.
 */
KERNEL(log_unwrap,
       (strings, records)(bytes, facts)(strings, prefixes)(numbers_list, paths)(flag, ends_lines)(flag, is_open)
           VOCABULARY_ARGUMENTS,
       (strings, records)(bytes, facts)(size, fitting)(flag, is_open)) {
    Vocabulary vocabulary = VOCABULARY_OF(in);
    Facts *facts = facts_so_far(job, in->facts, in->records.count, &out->facts);
    Buffer *data = &out->records.data;
    bool is_open = in->is_open;
    for (size_t i = 0, first = 0; i <= in->records.count; i++) {
        Bytes record = {0}, content = {0};
        Facts own = NO_FACTS;
        if (i < in->records.count && facts[i].role == ROLE_BEGINS) {
            record = string_at(in->records, i);
            if (in->paths.count == PATHS) content = open_object(&vocabulary, in->paths.at, record, &own);
            for (size_t n = 0; n < in->prefixes.count && !content.at; n++) {
                Cursor p = pattern_match(&vocabulary, string_at(in->prefixes, n), record, &own);
                if (p) content = span(skip_mark(p, end_of(record)), end_of(record));
            }
        }
        if (content.at) own.source = (own.source + 31 * facts[i].source) << 1 | 1;
        if (content.at && is_open && (!i || own.source == facts[i - 1].source)) facts[i].role = ROLE_REST;
        else
            for (; first < i; first++) strings_close(job, &out->records);
        if (i == in->records.count) break;
        size_t start = data->size;
        if (content.at && in->paths.count == PATHS) append_unescaped(job, data, content);
        else buffer_append(job, data, content.at ? content : record);
        is_open = own.role == ROLE_REST ||
                  (in->ends_lines && content.at && data->size > start && data->at[data->size - 1] != '\n');
        while (data->size > start && is_line_end(data->at[data->size - 1])) data->size--;
        if (!content.at) continue;
        out->fitting++;
        if (own.stamp.lacks < facts[i].stamp.lacks) facts[i].stamp = own.stamp;
        facts[i].severity = own.severity ?: facts[i].severity;
        facts[i].source = own.source;
    }
    out->is_open = is_open;
}
