#include "../binding/kernel.h"
#include "keys.h"

CONSTANT(KEY_LONE_BYTE)
CONSTANT(KEY_CODE_POINT)

CONSTANT(SYNTAX_SPMF)
CONSTANT(SYNTAX_SEPARATED)
CONSTANT(SYNTAX_JSON)
CONSTANT(SYNTAX_VALUES)

CONSTANT(AT_LINE_START)
CONSTANT(IN_ODD_LINE)
CONSTANT(AFTER_ITEM)
CONSTANT(AFTER_NESTED_ITEM)

KERNEL(mask_trail_bytes, (bytes, text)(bytes, leads)(size, lowest), (bytes, masked)) {
    mask_trail_bytes(job, in->text, in->leads, (uint8_t)in->lowest, &out->masked);
}
