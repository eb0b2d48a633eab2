/* The times and severities of a table's rows. */
#include "finder.h"

/* Each row of a table is an entry. `columns` count from 1: the first is the severity's, and the others the
 * time's. Without a separator, rows are JSON objects and `paths` name them. */
KERNEL(table_fields,
       (strings, rows)(numbers, columns)(numbers_list, paths)(size, separator)(size, quote) VOCABULARY_ARGUMENTS,
       (bytes, facts)) {
    Facts *facts = EXTEND(job, &out->facts, Facts, in->rows.count);
    Vocabulary vocabulary = VOCABULARY_OF(job, in);
    uint64_t last = 0;
    for (size_t n = 0; n < in->columns.count; n++) last = MAX(last, in->columns.at[n]);
    for (size_t i = 0; i < in->rows.count; i++) {
        Finder finder = {&vocabulary, .own = NOTHING_FOUND};
        Bytes row = string_at(in->rows, i);
        Cursor end = end_of(row), p = skip_mark(row.at, end);
        while (is_at(p, end, in->separator ? "\r\n" : "\r\n\t [,")) p++;
        if (p == end) finder.own.role = ROLE_OUTSIDE;
        for (size_t n = 0; n < in->paths.count; n++)
            take_value(&finder, n ? KEY_TIME : KEY_SEVERITY, 1, member_at(span(p, end), in->paths.at[n]));
        for (uint64_t column = 1; column <= last; column++) {
            Field cell = scan_field(p, end, (uint8_t)in->separator, (uint8_t)in->quote);
            for (size_t n = 0; n < in->columns.count; n++)
                if (column == in->columns.at[n])
                    take_value(&finder, n ? KEY_TIME : KEY_SEVERITY, 1, cell.value);
            if (at_line_end(cell.stop, end)) break;
            p = cell.stop + 1;
        }
        Span whole = span_within((Span){0}, all_text(in->rows), row);
        facts[i] = (Facts){finder.own, whole, whole};
    }
}
