#include "../../binding/kernel.h"
#include "../../coding/rules/arguments.h"
#include "../../coding/rules/blocks.h"
#include "plan.h"
#include "refine.h"

KERNEL(rules_encode, (handle, search), TABLE (bytes, stream)) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, false);
    Dimensions dimensions = rules_encode(job, cover, plan, &out->table, &out->stream);
    GIVE_DIMENSIONS(dimensions);
}
