#include "../../binding/kernel.h"
#include "../../coding/rules/arguments.h"
#include "../../coding/rules/blocks.h"
#include "plan.h"
#include "refine.h"

CONSTANT(TRY_TIMES)
CONSTANT(TRY_BACK)
CONSTANT(TRY_RECENT)
CONSTANT(TRY_ECHO)
CONSTANT(TRY_LENGTH)

KERNEL(refine_start, (symbols, symbols)(size, alphabet_size)(numbers, newcomers), (handle, search)) {
    out->search = refine_start(job, in->symbols, in->alphabet_size, in->newcomers);
}

KERNEL(refine_pairs, (handle, search), (size, pairs)) { out->pairs = refine_pairs(in->search); }

KERNEL(refine_prepare, (handle, search)(size, kinds)(size, echo_shift), (numbers, lengths)) {
    refine_prepare(job, in->search, (unsigned)in->kinds, in->echo_shift, &out->lengths);
}

KERNEL(refine_propose, (handle, search)(size, rule), (size, saved)(size, steps)) {
    out->saved = refine_propose(job, in->search, in->rule, &out->steps);
}

KERNEL(refine_accept, (handle, search), (size, first)(size, failing_length)(size, holding_length)) {
    out->first = refine_accept(job, in->search);
    out->failing_length = refine_length(job, in->search, out->first);
    out->holding_length = refine_length(job, in->search, out->first + 1);
}

KERNEL(refine_abandon, (handle, search), ) { refine_abandon(job, in->search); }

KERNEL(rules_encode, (handle, search), TABLE (bytes, stream)) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, false);
    Dimensions dimensions = rules_encode(job, cover, plan, &out->table, &out->stream);
    GIVE_DIMENSIONS(dimensions);
}
