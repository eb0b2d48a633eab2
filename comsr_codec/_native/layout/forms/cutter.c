#include "cutter.h"

/* A site is unsteady once more than one value in this many is spelled unlike the one before. */
enum { STEADY_RUN = 48 };

/* Letters that may follow a number as its unit: 5s, 48.0M, 3MiB. */
enum { LONGEST_UNIT = 3 };

/* Sites learn on so much of a block before it is cut for good. */
enum { REHEARSED_BYTES = 1 << 17 };

static uint64_t hash_bytes(uint64_t state, Cursor p, Cursor end) {
    for (; end - p >= 8; p += 8) state = hash(state, load_word(p));
    uint64_t rest = 0;
    while (p < end) rest = rest << 8 | *p++;
    return hash(state, rest);
}

void cut_literal(Cutter *cutter, Cursor p, Cursor end) {
    cutter->place = hash_bytes(cutter->place, p, end);
    for (Cursor mark; (mark = memchr(p, FIELD, (size_t)(end - p))); p = mark + 1) {
        buffer_append(cutter->job, &cutter->form, span(p, mark));
        cut_code(cutter, CODE_FIELD);
    }
    buffer_append(cutter->job, &cutter->form, span(p, end));
}

Site *cut_site(Cutter *cutter) {
    Site *site = &cutter->sites[cutter->place >> (64 - SITE_BITS)];
    if (site->key != (uint32_t)cutter->place) *site = (Site){.key = (uint32_t)cutter->place};
    return site;
}

static Bytes form_since(const Cutter *cutter, size_t start) {
    return (Bytes){cutter->form.at + start, cutter->form.size - start};
}

/* A shape pays once words share it. The first word to have it is cheaper as it stands. */
void cut_word(Cutter *cutter, Cursor p, Cursor end) {
    size_t start = cutter->form.size, values = cutter->values.size;
    if (cut_word_parts(cutter, p, end) || cutter->values.size == values) return;
    Bytes shape = form_since(cutter, start);
    uint64_t key = hash_bytes(0, shape.at, shape.at + shape.size);
    uint32_t *seen = &cutter->shapes[key >> (64 - SEEN_BITS)];
    if (*seen == (uint32_t)key) return;
    *seen = (uint32_t)key;
    cutter->form.size = start;
    cutter->values.size = values;
    cut_literal(cutter, p, end);
}

/* Every label has its place in the pool, even one that is spelled like an earlier one. */
static void pool_labels(Cutter *cutter, Strings labels) {
    for (size_t i = 0; i < labels.count; i++) {
        if (intern(cutter->job, &cutter->strings, string_at(labels, i)) == i) continue;
        strings_close(cutter->job, &cutter->strings.strings);
        cutter->strings.count++;
    }
}

/* Adds a form's number and then its values. Until number_forms, forms count as they are finished. */
static uint32_t cut_form(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    size_t start = cutter->form.size, at = COUNT(cutter->values, uint64_t);
    PUSH(cutter->job, &cutter->values, uint64_t, 0);
    (cutter->depth < MAX_NESTING ? spell : cut_literal)(cutter, p, end);
    uint32_t form = intern(cutter->job, &cutter->forms, form_since(cutter, start));
    ((uint64_t *)cutter->values.at)[at] = form;
    cutter->form.size = start;
    return form;
}

void cut_string(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    size_t known = cutter->strings.count;
    uint32_t string = intern(cutter->job, &cutter->strings, span(p, end));
    cut_value(cutter, CODE_STRING, string < known ? string + 1 : NEW_STRING);
    if (string < known) return;
    uint64_t place = cutter->place;
    cutter->place = hash(place, CODE_STRING);
    cutter->depth++;
    cut_form(cutter, p, end, spell);
    cutter->depth--;
    cutter->place = place;
}

/* Cuts the whole text as a time, or as a number and its unit. Returns false if it is neither. */
static bool cut_quantity(Cutter *cutter, Site *site, Cursor p, Cursor end) {
    if (p == end) return false;
    Cursor stop = scan_time(cutter, site, p, end);
    bool is_time = stop;
    if (!is_time && !(stop = scan_number(cutter, site, p, end))) return false;
    Cursor rest = stop;
    while (rest < end && is_letter(*rest)) rest++;
    if (rest == end && end - stop <= LONGEST_UNIT) {
        buffer_append(cutter->job, &cutter->form, span(stop, end));
        return true;
    }
    if (is_time && end - stop <= (ptrdiff_t)sizeof " +01:00") {
        cut_string(cutter, stop, end, cut_literal); /* its zone */
        return true;
    }
    return false;
}

static void cut_quantity_alone(Cutter *cutter, Cursor p, Cursor end) {
    cut_quantity(cutter, cut_site(cutter), p, end);
}

void cut_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    Site *site = cut_site(cutter);
    size_t start = cutter->form.size, values = cutter->values.size, strings = cutter->strings.count;
    bool quantity =
        !(p < end && same_bytes(span(p, end), cutter->label)) && cut_quantity(cutter, site, p, end);
    Bytes spelling = form_since(cutter, start);
    uint32_t style = quantity ? (uint32_t)hash_bytes(0, spelling.at, spelling.at + spelling.size) : 0;
    site->changes += site->uses++ && style != site->style;
    site->style = style;
    /* Were values of many styles left in the form, the forms would multiply. */
    bool steady = site->changes < 2 || STEADY_RUN * site->changes < site->uses;
    if (quantity && (steady || cutter->strings.count > strings)) return;
    cutter->form.size = start;
    cutter->values.size = values;
    cut_string(cutter, p, end, quantity ? cut_quantity_alone : spell);
}

/* Renumbers the forms in order of first use, in which a form comes before those within it. */
typedef struct {
    Cutter *cutter;
    CutRows out;
    uint32_t *numbers; /* 1 + the new number */
    uint64_t *value;
} Numbering;

static void number_forms(Numbering *numbering, size_t row) {
    Job *job = numbering->cutter->job;
    Bytes form = string_at(strings_view(&numbering->cutter->forms.strings), *numbering->value);
    uint32_t *number = &numbering->numbers[*numbering->value];
    if (!*number) {
        strings_push(job, numbering->out.forms, form);
        PUSH(job, numbering->out.first_rows, uint64_t, row);
        *number = (uint32_t)COUNT(*numbering->out.first_rows, uint64_t);
    }
    *numbering->value++ = *number - 1;
    for (size_t i = 0; i < form.size; i++)
        if (form.at[i] == FIELD && value_kind(form.at[++i]) && *numbering->value++ == NEW_STRING &&
            form.at[i] == CODE_STRING)
            number_forms(numbering, row);
}

static void cut_rows(Cutter *cutter, const RowsToCut *rows, size_t most_bytes) {
    static Cut *const ROW_CUTS[] = {[CUT_LOG] = cut_words,
                                    [CUT_JSON] = cut_json,
                                    [CUT_XML] = cut_xml,
                                    [CUT_SEPARATED] = cut_separated,
                                    [CUT_NOTHING] = cut_literal};
    Job *job = cutter->job;
    buffer_extend(job, &cutter->form, 0);
    pool_labels(cutter, rows->labels);
    for (size_t row = 0, start = 0, begun = 0; row < rows->ends.count && start < most_bytes;
         start = rows->ends.at[row++]) {
        uint64_t end = rows->ends.at[row], sequence = number_or_zero(rows->cases, row);
        require(job, start <= end && end <= rows->text.size && sequence <= rows->labels.count, "no such row");
        /* A row that is no event may hold the label of the next sequence to begin. */
        begun = MAX(begun, sequence);
        sequence = sequence ? sequence : begun + 1;
        cutter->label = sequence <= rows->labels.count ? string_at(rows->labels, sequence - 1) : (Bytes){0};
        cutter->item = item_spelling(job, rows->alphabet, number_or_zero(rows->events, row));
        cutter->place = 0;
        cut_form(cutter, rows->text.at + start, rows->text.at + end, ROW_CUTS[cutter->syntax]);
    }
}

void forms_cut(Job *job, const RowsToCut *rows, CutSyntax syntax, uint8_t separator, CutRows out) {
    require(job, syntax <= CUT_NOTHING, "no such syntax");
    Cutter cutter = {job, syntax, separator, .sites = NEW(job, Site, 1 << SITE_BITS),
                     .shapes = NEW(job, uint32_t, 1 << SEEN_BITS)};
    Cutter rehearsal = cutter;
    cut_rows(&rehearsal, rows, REHEARSED_BYTES);
    memset(cutter.shapes, 0, sizeof(uint32_t) << SEEN_BITS);
    cut_rows(&cutter, rows, SIZE_MAX);
    Numbering numbering = {&cutter, out, NEW(job, uint32_t, cutter.forms.count),
                           (uint64_t *)cutter.values.at};
    for (size_t row = 0; row < rows->ends.count; row++) {
        const uint64_t *form = numbering.value;
        number_forms(&numbering, row);
        PUSH(job, out.row_forms, uint64_t, *form);
    }
    *out.values = cutter.values;
}
