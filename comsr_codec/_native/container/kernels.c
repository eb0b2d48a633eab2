#include "../binding/kernel.h"
#include "tail.h"

KERNEL(tail_advance,
       (size, descriptor)(size, end)(size, last_block)(size, last_sequence)(bytes, layouts)(bytes, codings),
       (size, end)(size, last_block)(size, last_sequence)) {
    Tail tail = {in->end, in->last_block, in->last_sequence};
    tail = tail_advance(job, (int)in->descriptor, tail, in->layouts, in->codings);
    *out = (Out_tail_advance){tail.end, tail.last_block, tail.last_sequence};
}
