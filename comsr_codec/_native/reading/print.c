#include "batches.h"

enum {
    START,
    BEFORE_LABEL,
    AFTER_LABEL,
    BETWEEN_ELEMENTS,
    OPEN,
    BETWEEN_MEMBERS,
    CLOSE,
    EMPTY_ITEMSET,
    FINISH,
    FINISH_EMPTY,
    NOTHING,
    MARKS
};

/* Strings are copied in moves of this size, so sources and output carry as much slack. */
enum { MOVE = 16 };

INLINE uint8_t *put(uint8_t *at, Bytes bytes) {
    memcpy(at, bytes.at, MOVE);
    for (size_t done = MOVE; done < bytes.size; done += MOVE) memcpy(at + done, bytes.at + done, MOVE);
    return at + bytes.size;
}

/* Returns the strings with slack, each followed by `suffix`. */
static const Bytes *padded(Job *job, Strings strings, Bytes suffix) {
    size_t size = (strings.count ? strings.ends[strings.count - 1] : 0) + strings.count * suffix.size;
    uint8_t *at = NEW(job, uint8_t, size + MOVE);
    Bytes *each = NEW(job, Bytes, strings.count);
    for (size_t i = 0; i < strings.count; at += each[i++].size) {
        Bytes string = string_at(strings, i);
        memcpy(at, string.at, string.size);
        memcpy(at + string.size, suffix.at, suffix.size);
        each[i] = (Bytes){at, string.size + suffix.size};
    }
    return each;
}

/* Checks the symbols, and returns a size that the text cannot exceed. */
static size_t most_bytes(Job *job, Symbols symbols, const Bytes *words, size_t count, Strings labels,
                         const Bytes *mark) {
    size_t size = labels.count ? labels.ends[labels.count - 1] : 0, sequences = 0, nested = 0, marks = 0;
    size_t *sizes = NEW(job, size_t, count + 1);
    for (size_t i = 0; i < count; i++) sizes[i + 1] = words[i].size;
    for (size_t i = 0; i < symbols.count; i++) {
        uint32_t symbol = symbols.at[i];
        require(job, slot_of(symbol) <= count && (symbol & ~BRACKETED) != 1,
                "an item is not in the alphabet");
        size += sizes[slot_of(symbol)];
        sequences += symbol == END;
        nested += (symbol & (BRACKETED | 1)) != 0;
    }
    require(job, is_closed(symbols) && sequences == labels.count, "the number of sequences is wrong");
    for (int i = 0; i < MARKS; i++) marks += mark[i].size;
    for (int i = BETWEEN_ELEMENTS; i <= EMPTY_ITEMSET; i++) size += nested * mark[i].size;
    return size + sequences * marks;
}

/* Every element is written with the mark that parts it from the next, and the last mark is taken back. */
/* `marks` are the fields of Marks in _cli/printing/export.py. A label spelled `null` is none. */
KERNEL(sequences_print, (symbols, symbols)(strings, words)(strings, labels)(strings, marks), (bytes, text)) {
    require(job, in->marks.count == MARKS, "the number of marks is wrong");
    const Bytes *mark = padded(job, in->marks, TEXT("")), between = mark[BETWEEN_ELEMENTS];
    const Bytes *word = padded(job, in->words, between);
    uint8_t *at = buffer_extend(job, &out->text,
                                most_bytes(job, in->symbols, word, in->words.count, in->labels, mark) + MOVE);
    const uint32_t *symbol = in->symbols.at;
    for (size_t sequence = 0; sequence < in->labels.count; sequence++, symbol++) {
        Bytes label = string_at(in->labels, sequence);
        bool labelled = !same_bytes(label, TEXT("null"));
        if (labelled) {
            at = put(at, mark[BEFORE_LABEL]);
            at = put((uint8_t *)memcpy(at, label.at, label.size) + label.size, mark[AFTER_LABEL]);
        }
        if (*symbol == END) {
            at = put(at, mark[labelled ? FINISH_EMPTY : NOTHING]);
            continue;
        }
        if (!labelled) at = put(at, mark[START]);
        while (*symbol != END) {
            if (!(*symbol & BRACKETED) && !is_joined(symbol[1])) {
                at = put(at, word[item_of(*symbol++)]);
            } else if (*symbol == BRACKETED) {
                at = put(put(at, mark[EMPTY_ITEMSET]), between), symbol++;
            } else {
                const uint32_t *first = symbol, *end = symbol + element_size(symbol);
                for (; symbol < end; symbol++) {
                    at = put(at, mark[symbol == first ? OPEN : BETWEEN_MEMBERS]);
                    at = put(at, word[slot_of(*symbol) - 1]) - between.size;
                }
                at = put(put(at, mark[CLOSE]), between);
            }
        }
        at = put(at - between.size, mark[FINISH]);
    }
    out->text.size = (size_t)(at - out->text.at);
}
