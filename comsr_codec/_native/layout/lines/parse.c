#include "../../binding/kernel.h"
#include "../alphabet.h"
#include "lines.h"

CONSTANT(NO_LABEL)
CONSTANT(LABEL_FIRST)
CONSTANT(LABEL_LAST)

/* `places` are by sequence. `waits` are per kind, as they are needed: in how many gaps it next changes, or 0
 * for never. */
DECLARE_KERNEL(lines_parse,
               VIEW_ARGUMENTS (size, syntax)(size, separator)(size, label_separator)(size, label_cell)
               (size, items_cell)(flag, brackets)(flag, comments)(bytes, header)(numbers, label_key)
               (numbers, items_key)(numbers, item_key),
               (size, consumed)(size, resume)(symbols, symbols)(strings, alphabet)(strings, labels)
               (numbers, places)(numbers, waits)(strings, gaps))

typedef struct {
    Job *job;
    Out_lines_parse *out;
    Interner items;
    struct {
        Bytes last;
        size_t wait;   /* the place kept for it among the waits */
        uint64_t seen; /* gaps since that place was made; 0 if there is none */
    } kinds[GAP_KINDS];
    Cursor end;  /* of the text */
    Cursor done; /* the end of the last token or gap taken */
} Builder;

INLINE void take_gap(Builder *builder, int kind, Cursor end) {
    Bytes gap = span(builder->done, end);
    builder->done = end;
    Bytes last = builder->kinds[kind].last;
    if (!builder->kinds[kind].seen++) {
        builder->kinds[kind].wait = COUNT(builder->out->waits, uint64_t);
        PUSH(builder->job, &builder->out->waits, uint64_t, 0);
    }
    if ((gap.size == 1 && last.size == 1 && *gap.at == *last.at) || same_bytes(gap, last)) return;
    ((uint64_t *)builder->out->waits.at)[builder->kinds[kind].wait] = builder->kinds[kind].seen;
    builder->kinds[kind].seen = 0;
    strings_push(builder->job, &builder->out->gaps, builder->kinds[kind].last = gap);
}

static Left take_label(Builder *builder, Left left, Bytes label) {
    take_gap(builder, gap_kind(left, TO_LABEL), label.at);
    strings_push(builder->job, &builder->out->labels, label);
    builder->done += label.size;
    return FROM_LABEL;
}

/* The common case in a loop of its own: lone items after the usual gap, if that is one or two bytes.
 * Returns how many. */
INLINE size_t take_plain_run(Builder *builder, const Token *tokens, size_t count) {
    Bytes usual = builder->kinds[PLAIN_GAP].last;
    if (!usual.size || usual.size > 2 || !builder->kinds[PLAIN_GAP].seen) return 0;
    Cursor done = builder->done;
    size_t i = 0;
    for (; i + 1 < count && !(tokens[i].joined | tokens[i + 1].joined) && tokens[i].at == done + usual.size &&
           *done == *usual.at && done[usual.size - 1] == usual.at[usual.size - 1];
         i++)
        done += usual.size + tokens[i].size;
    builder->done = done;
    builder->kinds[PLAIN_GAP].seen += i;
    return i;
}

static void take_sequence(Builder *builder, const Line *line, Cursor end) {
    const Token *tokens = (const Token *)line->tokens.at;
    size_t count = COUNT(line->tokens, Token);
    uint32_t *symbols = EXTEND(builder->job, &builder->out->symbols, uint32_t, count + 1);
    Left left = line->place == LABEL_FIRST ? take_label(builder, FROM_START, line->label) : FROM_START;
    for (size_t i = 0; i < count; i++) {
        Token token = tokens[i];
        take_gap(builder, gap_kind(left, right_side(token.joined, i + 1 < count && tokens[i + 1].joined)),
                 token.at);
        builder->done += token.size;
        left = token.joined ? FROM_JOINED : FROM_ITEM;
        if (left == FROM_ITEM) i += take_plain_run(builder, tokens + i + 1, count - i - 1);
    }
    for (size_t i = 0; i < count; i++) {
        Bytes item = {tokens[i].at, tokens[i].size};
        symbols[i] =
            symbol_of(intern_within(builder->job, &builder->items, item, (size_t)(builder->end - item.at)),
                      tokens[i].joined);
    }
    symbols[count] = END;
    if (line->place == LABEL_LAST) left = take_label(builder, left, line->label);
    take_gap(builder, gap_kind(left, TO_END), end);
    PUSH(builder->job, &builder->out->places, uint64_t, line->place);
}

/* Breaks off a line that fills the view after its last item but one, as the last may be incomplete. */
static Cursor break_off_line(Line *line, Cursor end, Resume *resume) {
    size_t count = COUNT(line->tokens, Token);
    line->is_sequence = count > 1 || *resume >= AFTER_ITEM;
    if (line->place == LABEL_LAST) line->place = NO_LABEL;
    line->tokens.size = count > 1 ? (count - 1) * sizeof(Token) : 0;
    *resume = IN_ODD_LINE;
    if (count <= 1) return end;
    const Token *last = (const Token *)line->tokens.at + count - 2;
    *resume = last->nested ? AFTER_NESTED_ITEM : AFTER_ITEM;
    return last->at + last->size;
}

/* Turns what a scanner found in the masked text into the real thing. */
static void unmask(const View *view, Line *line) {
    Token *tokens = (Token *)line->tokens.at;
    for (size_t i = 0; i < COUNT(line->tokens, Token); i++) tokens[i].at = view_real(view, tokens[i].at);
    if (line->place != NO_LABEL) line->label = view_spelling(view, line->label);
}

static Cursor scan_line(const LineDialect *dialect, Cursor p, Cursor end, Resume resume, Line *line) {
    if (resume == IN_ODD_LINE) return p;
    if (resume == AT_LINE_START) p = skip_mark(p, end);
    switch (dialect->syntax) {
    case SYNTAX_SPMF: return scan_spmf(dialect, p, end, resume, line);
    case SYNTAX_SEPARATED: return scan_separated(dialect, p, end, resume, line);
    default: return scan_json(dialect, p, end, resume, line);
    }
}

DEFINE_KERNEL(lines_parse) {
    View *view = &VIEW_OF(in);
    LineDialect dialect = {
        .syntax = (Syntax)in->syntax,
        .separator = (uint8_t)in->separator,
        .label_separator = (uint8_t)in->label_separator,
        .label_cell = in->label_cell,
        .items_cell = in->items_cell,
        .brackets = in->brackets,
        .comments = in->comments,
        .header = in->header,
        .label_key = in->label_key,
        .items_key = in->items_key,
        .item_key = in->item_key,
    };
    Cursor start = view->text.at, end = start + view->text.size;
    Cursor p = start + MIN(view->preamble, view->text.size);
    Builder builder = {.job = job, .out = out, .end = end, .done = start};
    Buffer tokens = {0};
    Bytes scanned = view_scanned(view);
    buffer_reserve(job, &out->symbols, MIN(view->target, view->text.size) / 2 * sizeof(uint32_t));
    while (p < end && (p == start || (size_t)(p - start) < view->target)) {
        Line line = {.job = job, .view = view, .tokens = tokens, .is_sequence = view->resume >= AFTER_ITEM};
        Cursor stop = view_real(view, scan_line(&dialect, scanned.at + (p - start), scanned.at + scanned.size,
                                                view->resume, &line));
        if (view->masked.size) unmask(view, &line);
        if (!line.shared) stop = view_line_end(view, stop);
        if (!view->final && p > start && (stop == end || line.ran_out)) break;
        if (!view->final && stop == end) {
            p = break_off_line(&line, end, &view->resume);
        } else {
            p = line.shared ? stop : past_line_end(stop, end);
            view->resume = AT_LINE_START;
        }
        if (line.is_sequence) take_sequence(&builder, &line, p);
        if (view->resume != AT_LINE_START) break;
        tokens = line.tokens;
        tokens.size = 0;
    }
    take_gap(&builder, CLOSING_GAP, p);
    out->consumed = (size_t)(p - start);
    out->resume = view->resume;
    job_free(builder.items.slots);
    alphabet_sort(job, &builder.items, &out->symbols, &out->alphabet);
}
