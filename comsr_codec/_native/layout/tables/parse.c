#include "../alphabet.h"
#include "../json.h"
#include "table.h"

typedef struct {
    Bytes text;
    int code;
} Cell;

typedef struct {
    Job *job;
    const TableDialect *dialect;
    const View *view;
    ParsedTable out;
    Buffer nested_key;
    Interner items, labels, keys;
    Buffer events; /* the item of each event, in file order */
    size_t rows, columns;
    /* The row in hand. */
    Cell cells[CODE_COLUMN + MAX_COLUMNS];
    size_t count;
    Bytes by_code[CODE_COLUMN + MAX_COLUMNS];
    bool ran_out;
} Builder;

static void add_cell(Builder *builder, size_t code, Bytes text) {
    if (code >= CODE_COLUMN + MAX_COLUMNS || builder->by_code[code].at) return;
    builder->by_code[code] = text = view_spelling(builder->view, text);
    builder->cells[builder->count++] = (Cell){text, (int)code};
}

static void clear_row(Builder *builder) {
    while (builder->count) builder->by_code[builder->cells[--builder->count].code] = (Bytes){0};
}

static Field scan_table_field(const TableDialect *dialect, Cursor p, Cursor end) {
    if (dialect->doubled) {
        Cursor stop = p;
        while (!at_line_end(stop, end) &&
               !(*stop == dialect->separator && stop + 1 < end && stop[1] == *stop))
            stop++;
        Cursor first = skip_blanks(p, stop), last = stop;
        while (last > first && is_blank(last[-1])) last--;
        return (Field){.value = span(first, last), .stop = stop};
    }
    if (dialect->separator != ' ' || (p < end && *p == '"'))
        return scan_field(p, end, dialect->separator, '"');
    Cursor stop = skip_word(p, end, ' ');
    return (Field){.value = span(p, stop), .stop = stop};
}

/* Whether a cell is a header's name, whatever its padding and quotes. */
static bool is_name(Bytes cell, Bytes name) {
    if (!name.size || cell.size <= name.size) return name.size && same_bytes(cell, name);
    Cursor p = cell.at, end = p + cell.size;
    bool quoted = *p == '"' && end[-1] == '"';
    p = skip_blanks(p + quoted, end -= quoted);
    for (size_t i = 0; i < name.size; i++) {
        if (p >= end || *p != name.at[i]) return false;
        p += 1 + (quoted && *p == '"');
    }
    return skip_blanks(p, end) == end;
}

/* Other columns' cells keep their padding and quotes; the case and event lose theirs. */
static Cursor scan_separated_row(Builder *builder, Cursor p, Cursor end) {
    const TableDialect *dialect = builder->dialect;
    bool blanks = dialect->separator == ' ';
    if (blanks) p = skip_blanks(p, end);
    if (blanks && (starts_with(p, end, "# ") || starts_with(p, end, "% "))) return find_line_end(p, end);
    for (size_t index = 0, code = CODE_COLUMN;; index++, p += blanks ? 0 : 1 + dialect->doubled) {
        Field field = scan_table_field(dialect, p, end);
        builder->ran_out |= field.ran_out;
        bool is_case = (int)index == dialect->case_field;
        if (!is_case && (int)index != dialect->event_field) add_cell(builder, code++, span(p, field.stop));
        else if (field.value.size &&
                 !(field.broken && !memchr(field.value.at + 1, '"', field.value.size - 1)))
            add_cell(builder, is_case ? CODE_CASE : CODE_EVENT, field.value);
        p = blanks ? skip_blanks(field.stop, end) : field.stop;
        if (at_line_end(p, end)) break;
    }
    if (builder->by_code[CODE_CASE].size && is_name(builder->by_code[CODE_CASE], dialect->case_name) &&
        is_name(builder->by_code[CODE_EVENT], dialect->event_name))
        clear_row(builder);
    return p;
}

/* A key within a nested object has a column apart from the same key elsewhere. */
static size_t column_code(Builder *builder, Bytes key, size_t depth) {
    if (!depth) return CODE_COLUMN + intern(builder->job, &builder->keys, key);
    builder->nested_key.size = 0;
    memset(buffer_extend(builder->job, &builder->nested_key, depth), '"', depth);
    buffer_append(builder->job, &builder->nested_key, key);
    return CODE_COLUMN +
           intern(builder->job, &builder->keys, (Bytes){builder->nested_key.at, builder->nested_key.size});
}

/* With p at an object, returns its closing brace. An object that holds the case or the event is split too. */
static Cursor scan_json_object(Builder *builder, Cursor p, Cursor end, Key case_path, Key event_path,
                               size_t depth) {
    for (p = skip_blanks(p + 1, end); p && p < end && *p != '}'; p = p ? json_next(p, end, '}') : NULL) {
        Bytes key;
        Cursor value = json_enter_member(p, end, &key);
        if (!value) return NULL;
        key = view_spelling(builder->view, key);
        bool is_case = json_is_key(case_path, key), is_event = json_is_key(event_path, key);
        if (*value == '{' && !is_case && !is_event) {
            Key case_within = json_path_within(case_path, key),
                event_within = json_path_within(event_path, key);
            if (case_within.count || event_within.count) {
                p = scan_json_object(builder, value, end, case_within, event_within, depth + 1);
                if (p) p++;
                continue;
            }
        }
        if (!(p = json_skip_value(value, end))) break;
        if (!is_case && !is_event) add_cell(builder, column_code(builder, key, depth), span(value, p));
        else if (*value != 'n' && !(is_case && starts_with(value, p, "\"\"")))
            add_cell(builder, is_case ? CODE_CASE : CODE_EVENT, span(value, p));
    }
    return p == end ? NULL : p;
}

static Cursor scan_json_row(Builder *builder, Cursor start, Cursor end) {
    const TableDialect *dialect = builder->dialect;
    Cursor p = skip_blanks(start, end);
    if (p < end && *p == '[') p = skip_blanks(p + 1, end);
    p = p < end && *p == '{' ? scan_json_object(builder, p, end, dialect->case_path, dialect->event_path, 0)
                             : NULL;
    if (!p || !json_ends_line(p + 1, end)) clear_row(builder);
    return find_line_end(p ? p : start, end);
}

static void put_literal(Builder *builder, Cursor p, Cursor end) {
    for (; p < end; p++) {
        PUSH(builder->job, &builder->out.skeletons->data, uint8_t, *p);
        if (*p == MARK) PUSH(builder->job, &builder->out.skeletons->data, uint8_t, CODE_MARK);
    }
}

static void take_row(Builder *builder, Cursor p, Cursor end) {
    Job *job = builder->job;
    ParsedTable out = builder->out;
    bool is_event = builder->by_code[CODE_CASE].size && builder->by_code[CODE_EVENT].size;
    for (const Cell *cell = builder->cells; cell < builder->cells + builder->count; cell++) {
        if (cell->code < CODE_COLUMN && !is_event) continue;
        size_t columns = (size_t)MAX(cell->code - CODE_COLUMN + 1, 0);
        if (columns > builder->columns) {
            /* A column that comes too late to be affordable stays in the skeleton. */
            if (builder->rows * (columns + 4) > CELL_BUDGET) continue;
            for (; builder->columns < columns; builder->columns++)
                EXTEND(job, &out.columns[builder->columns].ends, uint32_t, builder->rows);
        }
        put_literal(builder, p, cell->text.at);
        buffer_append(job, &out.skeletons->data, (Bytes){(const uint8_t[]){MARK, (uint8_t)cell->code}, 2});
        p = cell->text.at + cell->text.size;
    }
    put_literal(builder, p, end);
    strings_close(job, out.skeletons);
    for (size_t c = 0; c < builder->columns; c++)
        strings_push(job, &out.columns[c], builder->by_code[CODE_COLUMN + c]);
    PUSH(job, out.cases, uint64_t,
         is_event ? 1 + intern(job, &builder->labels, builder->by_code[CODE_CASE]) : 0);
    if (is_event)
        PUSH(job, &builder->events, uint32_t, intern(job, &builder->items, builder->by_code[CODE_EVENT]));
    PUSH(job, out.ends, uint64_t, (uint64_t)(end - builder->view->text.at));
    *out.caseless += !is_event && builder->by_code[CODE_EVENT].size;
    *out.eventless += !is_event && builder->by_code[CODE_CASE].size;
    builder->rows++;
    clear_row(builder);
}

/* Blank lines belong to the row before them. */
static Cursor past_blank_lines(Cursor p, Cursor end) {
    for (Cursor next; (next = skip_blanks(p, end)) < end && is_line_end(*next);) p = next + 1;
    return p;
}

void group_by_case(Job *job, Numbers cases, const uint32_t *events, size_t sequences, Buffer *symbols) {
    uint32_t *next = NEW(job, uint32_t, sequences + 1);
    for (size_t row = 0; row < cases.count; row++) next[cases.at[row]] += cases.at[row] != 0;
    for (size_t s = 0; s < sequences; s++) next[s + 1] += next[s] + 1;
    uint32_t *grouped = EXTEND(job, symbols, uint32_t, next[sequences]);
    for (size_t row = 0; row < cases.count; row++)
        if (cases.at[row]) grouped[next[cases.at[row] - 1]++] = symbol_of(*events++, false);
}

static Cursor scan_row(Builder *builder, size_t offset) {
    Bytes text = view_scanned(builder->view);
    Cursor p = text.at + offset, end = text.at + text.size;
    if (builder->view->resume != AT_LINE_START) return find_line_end(p, end);
    p = skip_mark(p, end);
    return builder->dialect->syntax == SYNTAX_JSON ? scan_json_row(builder, p, end)
                                                   : scan_separated_row(builder, p, end);
}

size_t table_parse(Job *job, View *view, const TableDialect *dialect, ParsedTable out) {
    Builder *builder = NEW(job, Builder, 1);
    *builder = (Builder){.job = job, .dialect = dialect, .view = view, .out = out};
    Cursor start = view->text.at, end = start + view->text.size;
    Cursor p = start + MIN(view->preamble, view->text.size);
    if (p > start) take_row(builder, start, p);
    while (p < end && (p == start || (size_t)(p - start) < view->target) &&
           builder->rows * (builder->columns + 4) < CELL_BUDGET) {
        builder->ran_out = false;
        Cursor row_end = scan_row(builder, (size_t)(p - start)), stop = view_real(view, row_end);
        if (!view->final && p > start && (stop == end || builder->ran_out)) break;
        view->resume = !view->final && stop == end ? IN_ODD_LINE : AT_LINE_START;
        stop = view_real(view, past_blank_lines(row_end, view_scanned(view).at + view->text.size));
        take_row(builder, p, stop);
        p = stop;
    }
    view->consumed = (size_t)(p - start);
    group_by_case(job, (Numbers){(const uint64_t *)out.cases->at, builder->rows},
                  (const uint32_t *)builder->events.at, builder->labels.count, out.symbols);
    alphabet_sort(job, &builder->items, out.symbols, out.alphabet);
    *out.labels = builder->labels.strings;
    return builder->columns;
}
