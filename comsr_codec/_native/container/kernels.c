#include "../binding/kernel.h"
#include "tail.h"

CONSTANT(RECENT_BLOCKS)
CONSTANT(HEADS_AT_ONCE)

/* A tail goes to Python and back as the numbers that it is made of. */
KERNEL(tail_advance, (size, descriptor)(numbers, tail)(bytes, layouts)(bytes, codings),
       (numbers, tail)(bytes, heads)) {
    Tail tail;
    require(job, in->tail.count * sizeof *in->tail.at == sizeof tail, "a tail has the wrong size");
    memcpy(&tail, in->tail.at, sizeof tail);
    PUSH(job, &out->tail, Tail,
         tail_advance(job, (int)in->descriptor, tail, in->layouts, in->codings, &out->heads));
}
