/* Renumbering the strings of a cut, once some of its sequences have been parted into several. */
#include "../../binding/kernel.h"
#include "forms.h"

typedef struct {
    Job *job;
    Strings slots; /* by form: whether each is a string */
    uint64_t *value, *end;
    const uint64_t *firsts; /* by old label, from 1: the first new one */
    uint64_t labels, added, old_label, new_label;
} Walk;

static void relabel(Walk *walk, int depth) {
    require(walk->job, walk->value < walk->end && *walk->value < walk->slots.count && depth <= MAX_NESTING,
            "the values do not fit their forms");
    Bytes slots = string_at(walk->slots, *walk->value++);
    for (size_t slot = 0; slot < slots.size && walk->value < walk->end; slot++) {
        uint64_t *value = walk->value++;
        if (!slots.at[slot]) continue;
        if (*value == NEW_STRING) relabel(walk, depth + 1);
        else if (*value > walk->labels) *value += walk->added;
        else *value = *value == walk->old_label ? walk->new_label : walk->firsts[*value];
    }
}

/* `cases` are the new ones, and `origins` has for each new sequence which of the old `labels` it has. */
KERNEL(forms_relabel, (strings, forms)(numbers, values)(numbers, cases)(numbers, origins)(size, labels), (numbers, values)) {
    require(job, in->labels <= in->origins.count, "there are too few sequences");
    StringBuffer slots = {0};
    for (size_t i = 0; i < in->forms.count; strings_close(job, &slots), i++) {
        Bytes form = string_at(in->forms, i);
        for (size_t at = 0; at + 1 < form.size; at++)
            if (form.at[at] == FIELD && value_kind(form.at[++at])) PUSH(job, &slots.data, bool, form.at[at] == CODE_STRING);
    }
    uint64_t *firsts = NEW(job, uint64_t, in->labels + 1), *values = EXTEND(job, &out->values, uint64_t, in->values.count);
    for (size_t n = in->origins.count; n--;) firsts[MIN(in->origins.at[n] + 1, in->labels)] = n + 1;
    memcpy(values, in->values.at, in->values.count * sizeof *values);
    Walk walk = {job, strings_view(&slots), values, values + in->values.count, firsts, in->labels, in->origins.count - in->labels, 0, 0};
    for (size_t row = 0; row < in->cases.count; row++) {
        walk.new_label = in->cases.at[row];
        walk.old_label = walk.new_label ? 1 + number_or_zero(in->origins, walk.new_label - 1) : 0;
        relabel(&walk, 0);
    }
}
