#include "../../binding/kernel.h"
#include "xes.h"

CONSTANT(XES_IN_TRACE)

KERNEL(xes_parse, VIEW_ARGUMENTS (bytes, case_key)(bytes, event_key)(flag, case_in_events)(size, state),
       (size, consumed)(size, state)(symbols, symbols)(strings, alphabet)(strings, labels)(numbers, ends)
       (numbers, cases)) {
    View view = VIEW_OF(in);
    out->state = in->state;
    xes_parse(job, &view, &(XesDialect){in->case_key, in->event_key, in->case_in_events}, &out->state,
              (ParsedXes){&out->symbols, &out->alphabet, &out->labels, &out->ends, &out->cases});
    out->consumed = view.consumed;
}
