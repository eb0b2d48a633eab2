/* Cutting rows into forms and values. Each file calls only those below it:
 *
 *   cut_rows     takes the rows in turn, and numbers the forms
 *   cut_cells    a row of JSON, XML or separated cells
 *   cut_words    running text: which words are variables
 *   cut_word     one word, into its numbers and ids
 *   cut_numbers  a variable, as a number, a time or else a string
 *   cutter       the form in hand, and the pool of strings
 *
 * But before any text is cut, known_forms tries the forms that recur, and that calls them again for new
 * strings.
 *
 * None of this is format. Any cut gives the text back; a good one leaves few forms. */
#include "../../binding/kernel.h"
#include "cut_cells.h"
#include "cut_words.h"

CONSTANT(CUT_LOG)
CONSTANT(CUT_JSON)
CONSTANT(CUT_XML)
CONSTANT(CUT_SEPARATED)
CONSTANT(CUT_NOTHING)

/* `ends` are those of the rows. `cases` and `events` are by row, as in a table; without events, no form
 * names the item. `row_forms` are by row, and `first_rows` by form. */
DECLARE_KERNEL(forms_cut,
               (bytes, text)(numbers, ends)(numbers, cases)(numbers, events)(strings, alphabet)(
                   strings, labels)(size, syntax)(size, separator),
               (strings, forms)(numbers, values)(numbers, row_forms)(numbers, first_rows))

/* Sites learn on so much of a block before it is cut for good. */
enum { REHEARSED_BYTES = 1 << 17 };

/* Every label has its place in the pool, even one that is spelled like an earlier one. */
static void pool_labels(Cutter *cutter, Strings labels) {
    for (size_t i = 0; i < labels.count; i++) {
        if (intern(cutter->job, &cutter->strings, string_at(labels, i)) == i) continue;
        strings_close(cutter->job, &cutter->strings.strings);
        cutter->strings.count++;
    }
}

/* Renumbers the forms in order of first use, in which a form comes before those within it. */
typedef struct {
    uint32_t number;       /* 1 + the new one */
    uint32_t first, count; /* of its slots */
} Renumbered;

typedef struct {
    Cutter *cutter;
    Out_forms_cut *out;
    Renumbered *forms;
    Buffer are_strings; /* by slot */
} Numbering;

/* Returns the end of the form's values. */
static uint64_t *renumber(Numbering *numbering, uint64_t *value, size_t row) {
    Job *job = numbering->cutter->job;
    Renumbered *own = &numbering->forms[*value];
    if (!own->number) {
        Bytes form = string_at(strings_view(&numbering->cutter->forms.strings), *value);
        strings_push(job, &numbering->out->forms, form);
        PUSH(job, &numbering->out->first_rows, uint64_t, row);
        *own = (Renumbered){(uint32_t)COUNT(numbering->out->first_rows, uint64_t),
                            (uint32_t)numbering->are_strings.size, 0};
        for (Cursor p = form.at, end = p + form.size; (p = memchr(p, FIELD, (size_t)(end - p))); p += 2) {
            if (!value_kind(p[1])) continue;
            PUSH(job, &numbering->are_strings, bool, p[1] == CODE_STRING);
            own->count++;
        }
    }
    *value++ = own->number - 1;
    for (size_t slot = own->first, end = slot + own->count; slot < end; slot++)
        if ((*value++ == NEW_STRING) & numbering->are_strings.at[slot])
            value = renumber(numbering, value, row);
    return value;
}

static void cut_rows(Cutter *cutter, const In_forms_cut *rows, size_t most_bytes) {
    static Cut *const ROW_CUTS[] = {[CUT_LOG] = cut_words,
                                    [CUT_JSON] = cut_json,
                                    [CUT_XML] = cut_xml,
                                    [CUT_SEPARATED] = cut_separated,
                                    [CUT_NOTHING] = cut_literal};
    Job *job = cutter->job;
    buffer_extend(job, &cutter->form, 0);
    cutter->roots = NEW(job, struct Edge *, 1 << ROOT_BITS);
    buffer_extend(job, &cutter->notes, 0);
    pool_labels(cutter, rows->labels);
    for (size_t row = 0, start = 0, begun = 0; row < rows->ends.count && start < most_bytes;
         start = rows->ends.at[row++]) {
        uint64_t end = rows->ends.at[row], sequence = number_or_zero(rows->cases, row);
        require(job, start <= end && end <= rows->text.size && sequence <= rows->labels.count, "no such row");
        /* A row that is no event may hold the label of the next sequence to begin. */
        begun = MAX(begun, sequence);
        sequence = sequence ? sequence : begun + 1;
        cutter->label = sequence <= rows->labels.count ? string_at(rows->labels, sequence - 1) : (Bytes){0};
        cutter->label_place = sequence - 1;
        cutter->item = item_spelling(job, rows->alphabet, number_or_zero(rows->events, row));
        cutter->place = 0;
        cut_form(cutter, rows->text.at + start, rows->text.at + end, ROW_CUTS[cutter->syntax]);
    }
}

DEFINE_KERNEL(forms_cut) {
    require(job, in->syntax <= CUT_NOTHING, "no such syntax");
    Cutter cutter = {job, (CutSyntax)in->syntax, (uint8_t)in->separator,
                     .sites = NEW(job, Site, 1 << SITE_BITS),
                     .word_forms = NEW(job, uint32_t, 1 << SEEN_BITS)};
    Cutter rehearsal = cutter;
    cut_rows(&rehearsal, in, REHEARSED_BYTES);
    memset(cutter.word_forms, 0, sizeof(uint32_t) << SEEN_BITS);
    cut_rows(&cutter, in, SIZE_MAX);
    Numbering numbering = {&cutter, out, NEW(job, Renumbered, cutter.forms.count), {0}};
    uint64_t *value = (uint64_t *)cutter.values.at;
    for (size_t row = 0; row < in->ends.count; row++) {
        const uint64_t *form = value;
        value = renumber(&numbering, value, row);
        PUSH(job, &out->row_forms, uint64_t, *form);
    }
    out->values = cutter.values;
}
