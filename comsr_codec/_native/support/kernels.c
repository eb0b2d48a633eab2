#include "../binding/kernel.h"

CONSTANT(END)

KERNEL(sequence_starts, (symbols, symbols)(size, alphabet_size), (bytes, starts)) {
    size_t count;
    const uint32_t *starts = symbols_starts(job, in->symbols, in->alphabet_size, &count);
    buffer_append(job, &out->starts, (Bytes){(const uint8_t *)starts, (count + 1) * sizeof *starts});
}
