/* Takes a row's line out of it, and then one envelope after another off the line. */
#include "facts.h"
#include "rows.h"

/* A row less the blank lines around it, and as one line. A blank row is outside any entry. */
KERNEL(log_records, (strings, rows), (strings, records)(bytes, facts)) {
    Facts *facts = facts_so_far(job, (Bytes){0}, in->rows.count, &out->facts);
    for (size_t i = 0; i < in->rows.count; i++) {
        Bytes row = string_at(in->rows, i);
        Cursor end = end_of(row), p = skip_mark(past_empty_lines(row.at, end), end), last = end;
        while (last > p && (is_blank(last[-1]) || is_line_end(last[-1]))) last--;
        if (p == last) facts[i].role = ROLE_OUTSIDE;
        append_flat(job, &out->records.data, span(p, find_line_end(last, end)));
        strings_close(job, &out->records);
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
 * in the first one's record. */
KERNEL(log_unwrap,
       (strings, records)(bytes, facts)(strings, prefixes)(numbers_list, paths)(flag, ends_lines)
           VOCABULARY_ARGUMENTS,
       (strings, records)(bytes, facts)(size, fitting)) {
    Vocabulary vocabulary = VOCABULARY_OF(in);
    Facts *facts = facts_so_far(job, in->facts, in->records.count, &out->facts);
    Buffer *data = &out->records.data;
    bool is_open = false;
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
        if (content.at && is_open && own.source == facts[i - 1].source) facts[i].role = ROLE_REST;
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
}
