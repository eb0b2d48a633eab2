/* Items split by blanks or by one separator, with or without a label: `blk_1,5 22 5`. */
#include "lines.h"

static bool is_comment(const LineDialect *dialect, Cursor p, Cursor end) {
    if (starts_with(p, end, "```") || starts_with(p, end, "// ") || starts_with(p, end, "# ")) return true;
    return dialect->comments && (*p == '#' || *p == '%' || *p == '@');
}

static bool is_header(const LineDialect *dialect, const View *view, Cursor p, Cursor end) {
    size_t size = dialect->header.size;
    return size && size <= (size_t)(end - p) &&
           same_bytes((Bytes){view_real(view, p), size}, dialect->header) &&
           at_line_end(skip_blanks(p + size, end), end);
}

/* The label's separator splits items too, so that stray ones do not stick to an item. */
static Cursor scan_words(Cursor p, Cursor end, uint8_t also, Line *line) {
    for (;;) {
        p += p < end && *p == ' ';
        if (p == end || *p <= ' ' || *p == also) {
            while (p < end && (is_blank(*p) || *p == also)) p++;
            if (at_line_end(p, end)) return p;
        }
        Cursor word = p;
        p = skip_word(p, end, also);
        line_add(line, span(word, p), false, false);
    }
}

static Cursor scan_items(const LineDialect *dialect, Cursor p, Cursor end, Line *line) {
    if (!dialect->separator)
        return scan_words(p, end, dialect->label_separator == ':' ? 0 : dialect->label_separator, line);
    for (;; p++) {
        Field field = scan_field(p, end, dialect->separator, dialect->brackets ? '\'' : '"');
        if (field.value.size) line_add(line, field.value, false, false);
        line->ran_out |= field.ran_out;
        p = field.stop;
        if (at_line_end(p, end)) return p;
    }
}

/* The items of one cell. A quoted cell may hold line ends, which separate like blanks. */
static void scan_cell(const LineDialect *dialect, Bytes cell, Line *line) {
    Cursor p = cell.at, end = p + cell.size;
    if (cell.size >= 2 && (dialect->brackets ? *p == '[' && end[-1] == ']' : *p == '"' && end[-1] == '"'))
        p++, end--;
    bool ran_out = line->ran_out;
    while ((p = scan_items(dialect, p, end, line)) < end) p++;
    line->ran_out = ran_out;
}

static Cursor scan_labelled(const LineDialect *dialect, Cursor p, Cursor end, Line *line) {
    Field first = scan_field(p, end, dialect->label_separator, '"');
    line->ran_out = first.ran_out;
    if (at_line_end(first.stop, end)) {
        /* A lone word is a label cut short, unless labels need no separator to end them. */
        bool label_only = dialect->label_separator == (dialect->separator ? dialect->separator : ' ');
        if (label_only) {
            line->label = first.value;
            line->place = LABEL_FIRST;
            line->is_sequence = first.value.size;
        } else {
            scan_cell(dialect, first.value, line);
        }
        line->is_sequence |= COUNT(line->tokens, Token) > 1;
        return first.stop;
    }
    Field second = scan_field(first.stop + 1, end, dialect->label_separator, '"');
    line->ran_out |= second.ran_out;
    line->label = first.value;
    line->place = line->label.size ? LABEL_FIRST : NO_LABEL;
    p = second.stop;
    if (dialect->label_separator != dialect->separator && (second.quoted || dialect->brackets))
        scan_cell(dialect, second.value, line);
    else p = scan_items(dialect, first.stop + 1, end, line);
    line->is_sequence = line->place != NO_LABEL || line->tokens.size;
    return p;
}

/* A row of a table, one of whose cells is a list. The other cells stay in the gaps. */
static Cursor scan_row(const LineDialect *dialect, Cursor p, Cursor end, Line *line) {
    for (size_t cell = 0;; cell++, p++) {
        Field field = scan_field(p, end, dialect->label_separator, '"');
        line->ran_out |= field.ran_out;
        if (cell == dialect->items_cell) scan_cell(dialect, field.value, line);
        if (cell == dialect->label_cell && field.value.size) {
            line->label = field.value;
            line->place = cell < dialect->items_cell ? LABEL_FIRST : LABEL_LAST;
        }
        p = field.stop;
        if (!at_line_end(p, end)) continue;
        line->is_sequence = cell >= dialect->items_cell && (line->place != NO_LABEL || line->tokens.size);
        return p;
    }
}

Cursor scan_separated(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line) {
    if (resume != AT_LINE_START) {
        while (dialect->separator && !at_line_end(p, end) && *p != dialect->separator) p++;
        return scan_items(dialect, p, end, line);
    }
    Cursor first = skip_blanks(p, end);
    if (at_line_end(first, end) || is_comment(dialect, first, end) ||
        is_header(dialect, line->view, first, end))
        return first;
    if (dialect->label_cell != dialect->items_cell) return scan_row(dialect, p, end, line);
    if (dialect->label_separator)
        return scan_labelled(dialect, dialect->label_separator == ' ' ? first : p, end, line);
    p = scan_items(dialect, first, end, line);
    line->is_sequence = line->tokens.size;
    return p;
}
