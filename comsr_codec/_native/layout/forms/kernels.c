#include "../../binding/kernel.h"
#include "cut_rows.h"

CONSTANT(CUT_LOG)
CONSTANT(CUT_JSON)
CONSTANT(CUT_XML)
CONSTANT(CUT_SEPARATED)
CONSTANT(CUT_NOTHING)

CONSTANT(FIELD)
CONSTANT(CODE_SKIP_PHRASE)
CONSTANT(MAX_VALUES)
CONSTANT(VALUES_PER_BYTE)
CONSTANT(FORM_BYTES_PER_BYTE)

KERNEL(forms_cut,
       (bytes, text)(numbers, ends)(numbers, cases)(numbers, events)(strings, alphabet)(strings, labels)
       (size, syntax)(size, separator),
       (strings, forms)(numbers, values)(numbers, row_forms)(numbers, first_rows)) {
    RowsToCut rows = {in->text, in->ends, in->cases, in->events, in->alphabet, in->labels};
    forms_cut(job, &rows, (CutSyntax)in->syntax, (uint8_t)in->separator,
              (CutRows){&out->forms, &out->values, &out->row_forms, &out->first_rows});
}

KERNEL(forms_render,
       (strings, forms)(numbers, values)(numbers, events)(strings, alphabet)(strings, labels)(size, size),
       (bytes, text)) {
    forms_render(job, in->forms, in->values, in->events, in->alphabet, in->labels, in->size, &out->text);
}
