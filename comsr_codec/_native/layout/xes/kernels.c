#include "../../binding/kernel.h"
#include "xes.h"

CONSTANT(XES_IN_TRACE)
CONSTANT(XES_AFTER_LOOSE)
CONSTANT(XES_NAMED)

KERNEL(xes_parse,
       VIEW_ARGUMENTS (numbers, case_key)(numbers, event_keys)(flag, case_in_events)(size, state)
       (strings, held),
       (size, consumed)(size, state)(symbols, symbols)(strings, alphabet)(strings, labels)(numbers, ends)
       (numbers, cases)(strings, held)(size, loose)) {
    View view = VIEW_OF(in);
    out->state = in->state;
    xes_parse(job, &view, &(XesDialect){in->case_key, in->event_keys, in->case_in_events}, &out->state,
              in->held,
              (ParsedXes){&out->symbols, &out->alphabet, &out->labels, &out->ends, &out->cases, &out->held,
                          &out->loose});
    out->consumed = view.consumed;
}
