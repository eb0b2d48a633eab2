/* SPMF: `<0> 1 2[4] -1 3 -1 -2 SUtility:27`. Stamps, utilities, the values of items as in
 * `1(2)`, and the dimensions before a `-3` stay in the gaps. */
#include "lines.h"

static bool is_numeric(Bytes word) {
    for (size_t i = 0; i < word.size; i++)
        if ((word.at[i] < '0' || word.at[i] > '9') && word.at[i] != '-') return false;
    return true;
}

static Bytes without_utility(Bytes word) {
    Cursor open = word.at[word.size - 1] == ']' ? memchr(word.at, '[', word.size) : NULL;
    if (!open && word.at[word.size - 1] == ')' && (open = memchr(word.at, '(', word.size)) &&
        (open == word.at || !is_numeric(span(word.at, open))))
        return word;
    return open ? span(word.at, open) : word;
}

/* Whether a -1 comes before any other word with a minus. */
static bool sequence_follows(Cursor p, Cursor end) {
    p = skip_blanks(p, end);
    if (p < end && (*p == '#' || starts_with(p, end, "SUtility:"))) return false;
    while (!at_line_end(p, end) && !(*p == '-' && is_blank(p[-1]))) p++;
    return starts_with(p, end, "-1");
}

Cursor scan_spmf(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line) {
    (void)dialect;
    bool joined = resume != AT_LINE_START;
    p = skip_blanks(p, end);
    if (!joined && p < end && (*p == '#' || *p == '%' || *p == '@')) return p;
    for (; !at_line_end(p, end); p = skip_blanks(p, end)) {
        Bytes word = span(p, skip_word(p, end, 0));
        p += word.size;
        if (word.size == 2 && word.at[0] == '-' && (word.at[1] == '1' || word.at[1] == '2')) {
            line->is_sequence = true;
            joined = false;
            if (word.at[1] == '1') continue;
            line->shared = sequence_follows(p, end);
            break;
        } else if (!line->is_sequence && same_bytes(word, (Bytes){(Cursor) "-3", 2})) {
            line->tokens.size = 0;
            line->is_sequence = true;
            joined = false;
        } else if (starts_with(word.at, p, "SUtility:") || starts_with(word.at, p, "#SUP:")) {
            break;
        } else if ((word.at[0] != '<' || p[-1] != '>') && (word = without_utility(word)).size) {
            /* A line broken off in the middle of a marker ends in a lone minus. */
            if (word.size == 1 && word.at[0] == '-' && at_line_end(p, end)) break;
            line_add(line, word, joined, false);
            joined = true;
        }
    }
    /* With no marker at all, numbers are a half-written sequence and words are a title. */
    const Token *tokens = (const Token *)line->tokens.at;
    size_t count = COUNT(line->tokens, Token), numeric = 0;
    while (!line->is_sequence && numeric < count &&
           is_numeric((Bytes){tokens[numeric].at, tokens[numeric].size}))
        numeric++;
    if (count && numeric == count) line->is_sequence = true;
    return p;
}
