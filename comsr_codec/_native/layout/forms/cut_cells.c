/* Cutting rows whose syntax marks their variables: JSON, XML and separated cells. */
#include "cut_cells.h"

#include "../json.h"
#include "cut_numbers.h"
#include "cut_word.h"
#include "cut_words.h"

/* A wide row is cut in stretches, so that a change in one cell does not make a whole new form. */
enum { STRETCH_CELLS = 32 };

static void cut_cell(Cutter *cutter, Cursor p, Cursor end) {
    if (p < end && same_bytes(span(p, end), cutter->item)) cut_code(cutter, CODE_ITEM);
    else cut_variable(cutter, p, end, cut_words);
}

/* Keys stay in the form. An object or array within is a string, with a form of its own. */
void cut_json(Cutter *cutter, Cursor p, Cursor end) {
    Cursor literal = p;
    p = skip_blanks(skip_mark(p, end), end);
    if (p == end || (*p != '{' && *p != '[')) return cut_words(cutter, literal, end);
    for (p++; p < end;) {
        if (*p <= ' ' || *p == ',' || *p == ':' || *p == '}' || *p == ']') {
            p++;
            continue;
        }
        Cursor stop = json_skip_lines(p, end), next = stop ? skip_blanks(stop, end) : NULL;
        if (!stop) {
            cut_literal(cutter, literal, p);
            return cut_words(cutter, p, end);
        }
        if (*p != '"' || next == end || *next != ':') {
            bool quoted = *p == '"' && !same_bytes(span(p, stop), cutter->label) &&
                          !same_bytes(span(p, stop), cutter->item);
            cut_literal(cutter, literal, p + quoted);
            if (*p == '{' || *p == '[') cut_string(cutter, p, stop, cut_json);
            else cut_cell(cutter, p + quoted, stop - quoted);
            literal = stop - quoted;
        }
        p = stop;
    }
    cut_literal(cutter, literal, end);
}

/* What stands in quotes after `value=` is a cell. */
void cut_xml(Cutter *cutter, Cursor p, Cursor end) {
    static const char NAME[] = "value";
    Cursor start = p, literal = p;
    while ((p = memchr(p, '=', (size_t)(end - p)))) {
        Cursor name_end = p, quote = skip_blanks(++p, end), close;
        while (name_end > start && name_end[-1] == ' ') name_end--;
        if (quote == end || (*quote != '"' && *quote != '\'') ||
            !(close = memchr(quote + 1, *quote, (size_t)(end - quote - 1))))
            continue;
        p = close + 1;
        if ((size_t)(name_end - start) < strlen(NAME) || memcmp(name_end - strlen(NAME), NAME, strlen(NAME)))
            continue;
        cut_literal(cutter, literal, quote + 1);
        cut_cell(cutter, quote + 1, literal = close);
    }
    cut_literal(cutter, literal, end);
}

static Cursor past_cells(const Cutter *cutter, Cursor p, Cursor end, int count) {
    for (; count; count--, p++)
        if (at_line_end(p = scan_field(p, end, cutter->separator, '"').stop, end)) return end;
    return p;
}

static void cut_stretch(Cutter *cutter, Cursor p, Cursor end) {
    Cursor literal = p;
    for (; p < end; p++) {
        Field field = scan_field(p, end, cutter->separator, '"');
        cut_literal(cutter, literal, field.value.at);
        cut_cell(cutter, field.value.at, literal = field.value.at + field.value.size);
        if (at_line_end(p = field.stop, end)) break;
    }
    cut_literal(cutter, literal, end);
}

void cut_separated(Cutter *cutter, Cursor p, Cursor end) {
    if (past_cells(cutter, p, end, STRETCH_CELLS) == end) return cut_stretch(cutter, p, end);
    for (Cursor stop; p < end; p = stop) {
        cutter->place = hash(cutter->place, STRETCH_CELLS);
        cut_string(cutter, p, stop = past_cells(cutter, p, end, STRETCH_CELLS), cut_stretch);
    }
}
