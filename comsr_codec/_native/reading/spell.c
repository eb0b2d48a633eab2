#include "batches.h"

/* Moves past `wanted` if the text begins with it. */
INLINE bool skip(Bytes *text, Bytes wanted) {
    if (text->size < wanted.size || !same_bytes((Bytes){text->at, wanted.size}, wanted)) return false;
    text->at += wanted.size, text->size -= wanted.size;
    return true;
}

/* The common case in a loop of its own: lone items, each with a comma after it. Returns where it stopped. */
INLINE const uint32_t *skip_plain(Bytes *line, const uint32_t *symbol, Strings alphabet) {
    for (; *symbol != END && !is_joined(*symbol); symbol++) {
        Bytes item = string_at(alphabet, item_of(*symbol));
        if (line->size < item.size + 2 || memcmp(line->at + item.size, ", ", 2) ||
            memcmp(line->at, item.at, item.size))
            break;
        line->at += item.size + 2, line->size -= item.size + 2;
    }
    return symbol;
}

/* Returns whether the line spells the label and the symbols, and nothing else. */
static bool nest_line(Job *job, Bytes line, Bytes label, const uint32_t *symbol, Strings alphabet,
                      Buffer *nested) {
    if (!skip(&line, TEXT("{"))) return false;
    if (skip(&line, TEXT("\"id\": ")) && !(skip(&line, label) && skip(&line, TEXT(", ")))) return false;
    if (!skip(&line, TEXT("\"events\": ["))) return false;
    for (bool first = true; !skip(&line, TEXT("]")); first = false) {
        if (!first && !skip(&line, TEXT(", "))) return false;
        const uint32_t *plain = symbol;
        symbol = skip_plain(&line, symbol, alphabet);
        buffer_append(job, nested, span((const uint8_t *)plain, (const uint8_t *)symbol));
        bool opens = skip(&line, TEXT("["));
        if (opens && skip(&line, TEXT("]"))) {
            PUSH(job, nested, uint32_t, BRACKETED);
            continue;
        }
        for (bool joined = false; !joined || (opens && skip(&line, TEXT(", "))); joined = true, symbol++) {
            if (*symbol == END || is_joined(*symbol) != joined) return false;
            if (!skip(&line, string_at(alphabet, item_of(*symbol)))) return false;
            PUSH(job, nested, uint32_t, *symbol | (opens && !joined ? BRACKETED : 0));
        }
        if (opens && !skip(&line, TEXT("]"))) return false;
    }
    return *symbol == END && same_bytes(line, TEXT("}"));
}

/* Adds to a block of values the brackets that its text has. `odd` gets the sequences whose line is not
 * as the library writes a whole one. `labels` has one for each sequence. */
KERNEL(sequences_nest,
       (bytes, text)(symbols, symbols)(strings, alphabet)(strings, labels),
       (symbols, nested)(numbers, odd)) {
    size_t count;
    const uint32_t *starts = symbols_starts(job, in->symbols, in->alphabet.count, &count);
    require(job, count == in->labels.count, "the number of sequences is wrong");
    buffer_reserve(job, &out->nested, in->symbols.count * sizeof(uint32_t));
    const uint8_t *at = in->text.at,
                  *end = at + in->text.size - (in->text.size && at[in->text.size - 1] == '\n');
    for (size_t sequence = 0; sequence < count; sequence++) {
        const uint8_t *stop = memchr(at, '\n', (size_t)(end - at));
        require(job, !stop == (sequence + 1 == count), "a block of values has stray lines");
        if (!nest_line(job, span(at, stop ? stop : end), string_at(in->labels, sequence),
                       in->symbols.at + starts[sequence], in->alphabet, &out->nested))
            PUSH(job, &out->odd, uint64_t, sequence);
        PUSH(job, &out->nested, uint32_t, END);
        if (stop) at = stop + 1;
    }
}

/* Printable ASCII, less what begins an escape in CSV, JSON or XML. */
static bool is_word(Bytes spelling) {
    bool escapes = false;
    for (size_t i = 0; i < spelling.size; i++) {
        uint8_t c = spelling.at[i];
        escapes |= (c < ' ') | (c > '~') | (c == '"') | (c == '\\') | (c == '&');
    }
    return spelling.size && !escapes;
}

static bool is_quoted_word(Bytes spelling) {
    return spelling.size > 2 && spelling.at[0] == '"' && spelling.at[spelling.size - 1] == '"' &&
           is_word((Bytes){spelling.at + 1, spelling.size - 2});
}

/* Spells as JSON the spellings that are plainly integers or ASCII words, and copies and lists the others.
 * With `quoted`, words are in quotes already. Without `integers`, those are words too. Each place that is 0
 * gives `null` and uses no spelling. */
KERNEL(strings_respell,
       (strings, spellings)(numbers, places)(flag, quoted)(flag, integers),
       (strings, spelled)(numbers, others)) {
    for (size_t i = 0, next = 0; i < (in->places.count ? in->places.count : in->spellings.count); i++) {
        if (in->places.count && !in->places.at[i]) {
            strings_push(job, &out->spelled, TEXT("null"));
            continue;
        }
        require(job, next < in->spellings.count, "a label is missing");
        Bytes spelling = string_at(in->spellings, next++);
        bool number = spells_integer(spelling),
             plain = number || (in->quoted ? is_quoted_word : is_word)(spelling);
        size_t quotes = number ? !in->integers : plain && !in->quoted;
        uint8_t *at = buffer_extend(job, &out->spelled.data, spelling.size + 2 * quotes);
        memcpy(at + quotes, spelling.at, spelling.size);
        if (quotes) at[0] = at[spelling.size + 1] = '"';
        strings_close(job, &out->spelled);
        if (!plain) PUSH(job, &out->others, uint64_t, i);
    }
}
