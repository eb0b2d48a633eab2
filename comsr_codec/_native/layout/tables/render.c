#include "../../binding/kernel.h"
#include "table.h"

DECLARE_KERNEL(table_render,
               (strings, alphabet)(strings, labels)(numbers, cases)(numbers, events)(strings, skeletons)
               (strings_list, columns)(size, size),
               (bytes, text)(numbers, ends))

static Bytes cell_of(Job *job, const In_table_render *table, size_t row, size_t code) {
    static const uint8_t mark = MARK;
    if (code == CODE_MARK) return (Bytes){&mark, 1};
    Strings strings = code == CODE_CASE ? table->labels : table->alphabet;
    uint64_t index = code == CODE_CASE ? table->cases.at[row] - 1 : (table->events.at[row] >> 1) - 1;
    if (code >= CODE_COLUMN) {
        require(job, code - CODE_COLUMN < table->columns.count, "a skeleton names an unknown column");
        strings = table->columns.at[code - CODE_COLUMN];
        index = row;
    }
    require(job, index < strings.count, "a skeleton names a missing cell");
    return string_at(strings, index);
}

DEFINE_KERNEL(table_render) {
    size_t rows = in->skeletons.count;
    require(job, in->cases.count == rows && in->events.count == rows, "the number of rows is wrong");
    uint8_t *at = buffer_extend(job, &out->text, in->size), *end = at + in->size;
    for (size_t row = 0; row < rows; row++) {
        Bytes skeleton = string_at(in->skeletons, row);
        for (size_t i = 0; i < skeleton.size; i++) {
            Bytes part = {skeleton.at + i, 1};
            if (skeleton.at[i] == MARK) {
                require(job, ++i < skeleton.size, "a skeleton is cut short");
                part = cell_of(job, in, row, skeleton.at[i]);
            }
            require(job, part.size <= (size_t)(end - at), "the text is too long");
            if (part.size == 1) *at = *part.at;
            else memcpy(at, part.at, part.size);
            at += part.size;
        }
        PUSH(job, &out->ends, uint64_t, (uint64_t)(at - out->text.at));
    }
    require(job, at == end, "the text is too short");
}
