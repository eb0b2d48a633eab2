#include "../../binding/kernel.h"
#include "lines.h"

/* Short strings are copied as one fixed-size move, so the sources carry this slack. */
enum { SLACK = 16 };

/* An item's spelling, ready for one move. If it does not fit, `size` is SLACK. */
typedef struct {
    uint8_t bytes[SLACK - 1], size;
} Short;

/* Writes the text, which must come to exactly `size` bytes. */
DECLARE_KERNEL(lines_render,
               (symbols, symbols)(strings, alphabet)(strings, labels)(numbers, places)(numbers, waits)
               (strings, gaps)(room, size),
               (room, text))

typedef struct {
    Job *job;
    const In_lines_render *lines;
    Strings alphabet, labels, changed;
    const Short *shorts; /* by symbol / 2; END's does not fit */
    Bytes *gaps;         /* by kind; kept outside, so that the rest can live in registers */
    uint64_t *waits;     /* likewise: gaps until the next change, or 0 if that is yet to be read */
    size_t changes, next_change, next_wait, next_label;
    uint8_t *at, *end;
    Buffer *kinds, *items; /* set when only the contexts are wanted */
} Renderer;

static Strings with_slack(Job *job, Strings strings) {
    size_t size = strings.count ? strings.ends[strings.count - 1] : 0;
    strings.data = memcpy(NEW(job, uint8_t, size + SLACK), strings.data, size);
    return strings;
}

static const Short *shorts_of(Job *job, Strings alphabet) {
    Short *shorts = NEW(job, Short, alphabet.count + 1);
    shorts[END].size = SLACK;
    for (size_t i = 0; i < alphabet.count; i++) {
        Bytes item = string_at(alphabet, i);
        memcpy(&shorts[i + 1], item.at, SLACK);
        shorts[i + 1].size = (uint8_t)MIN(item.size, SLACK);
    }
    return shorts;
}

INLINE void put(Renderer *renderer, Bytes bytes) {
    size_t room = (size_t)(renderer->end - renderer->at);
    if (bytes.size <= SLACK && room >= SLACK) {
        memcpy(renderer->at, bytes.at, SLACK);
    } else {
        require(renderer->job, bytes.size <= room, "the text is too long");
        memcpy(renderer->at, bytes.at, bytes.size);
    }
    renderer->at += bytes.size;
}

INLINE void put_gap(Renderer *renderer, int kind, uint32_t symbol_before, bool writing) {
    if (!renderer->waits[kind]) {
        require(renderer->job, renderer->next_wait < renderer->lines->waits.count, "a gap lacks its wait");
        uint64_t wait = renderer->lines->waits.at[renderer->next_wait++];
        renderer->waits[kind] = wait ? wait : UINT64_MAX;
    }
    if (!--renderer->waits[kind]) {
        if (writing) {
            renderer->gaps[kind] = string_at(renderer->changed, renderer->next_change);
        } else {
            PUSH(renderer->job, renderer->kinds, uint64_t, (uint64_t)kind);
            PUSH(renderer->job, renderer->items, uint64_t, symbol_before >> 1);
        }
        renderer->next_change++;
    }
    if (writing) put(renderer, renderer->gaps[kind]);
}

INLINE Left put_label(Renderer *renderer, Left left, uint32_t symbol_before, bool writing) {
    put_gap(renderer, gap_kind(left, TO_LABEL), symbol_before, writing);
    if (writing) {
        require(renderer->job, renderer->next_label < renderer->labels.count, "a label is missing");
        put(renderer, string_at(renderer->labels, renderer->next_label++));
    }
    return FROM_LABEL;
}

/* The common case in a loop of its own: lone items with the usual gap. Returns where it stopped. */
INLINE const uint32_t *put_plain_run(Renderer *renderer, const uint32_t *symbol) {
    Bytes gap = renderer->gaps[PLAIN_GAP];
    if (gap.size > SLACK || !renderer->waits[PLAIN_GAP]) return symbol;
    const uint32_t *first = symbol;
    size_t most = MIN(renderer->waits[PLAIN_GAP] - 1, (size_t)(renderer->end - renderer->at) / (2 * SLACK));
    uint8_t *at = renderer->at, gap_bytes[SLACK];
    memcpy(gap_bytes, gap.at, SLACK);
    const Short *shorts = renderer->shorts;
    for (; most; most--, symbol++) {
        const Short *item = &shorts[*symbol >> 1];
        if (item->size == SLACK || is_joined(symbol[0] | symbol[1])) break;
        size_t size = item->size;
        memcpy(at, gap_bytes, SLACK);
        memcpy(at += gap.size, item, SLACK);
        at += size;
    }
    renderer->at = at;
    renderer->waits[PLAIN_GAP] -= (size_t)(symbol - first);
    return symbol;
}

INLINE void walk(Renderer *renderer, size_t items, bool writing) {
    const In_lines_render *lines = renderer->lines;
    require(renderer->job, symbols_check(renderer->job, lines->symbols, items) == lines->places.count,
            "the number of sequences is wrong");
    uint64_t waits[GAP_KINDS] = {0};
    renderer->waits = waits;
    for (size_t i = 0; i < lines->waits.count; i++) renderer->changes += lines->waits.at[i] != 0;
    require(renderer->job, !writing || renderer->changes == lines->gaps.count, "the number of gaps is wrong");
    const uint32_t *symbol = lines->symbols.at;
    for (size_t s = 0; s < lines->places.count; s++, symbol++) {
        if (!writing && renderer->next_change == renderer->changes) return;
        uint32_t before = END;
        require(renderer->job, lines->places.at[s] <= LABEL_LAST, "a label has no valid place");
        Left left = lines->places.at[s] == LABEL_FIRST ? put_label(renderer, FROM_START, before, writing)
                                                       : FROM_START;
        for (; *symbol != END; before = *symbol++) {
            if (writing && left == FROM_ITEM) symbol = put_plain_run(renderer, symbol);
            if (*symbol == END) break;
            put_gap(renderer, gap_kind(left, right_side(is_joined(symbol[0]), is_joined(symbol[1]))), before,
                    writing);
            if (writing) put(renderer, string_at(renderer->alphabet, item_of(*symbol)));
            left = is_joined(*symbol) ? FROM_JOINED : FROM_ITEM;
        }
        if (lines->places.at[s] == LABEL_LAST) left = put_label(renderer, left, before, writing);
        put_gap(renderer, gap_kind(left, TO_END), before, writing);
    }
    put_gap(renderer, CLOSING_GAP, END, writing);
    require(renderer->job,
            renderer->next_change == renderer->changes && renderer->next_wait == lines->waits.count,
            "a gap lies outside the text");
}

DEFINE_KERNEL(lines_render) {
    static const uint8_t nothing[SLACK];
    Bytes gaps[GAP_KINDS];
    Renderer renderer = {.job = job,
                         .lines = in,
                         .gaps = gaps,
                         .alphabet = with_slack(job, in->alphabet),
                         .labels = with_slack(job, in->labels),
                         .changed = with_slack(job, in->gaps)};
    for (int kind = 0; kind < GAP_KINDS; kind++) gaps[kind] = (Bytes){nothing, 0};
    renderer.shorts = shorts_of(job, renderer.alphabet);
    renderer.at = in->size.at;
    renderer.end = renderer.at + in->size.size;
    walk(&renderer, in->alphabet.count, true);
    require(job, renderer.at == renderer.end, "the text is too short");
    out->text = in->size;
}

/* Each changed gap's kind and the item before it. */
KERNEL(lines_gap_contexts,
       (symbols, symbols)(numbers, places)(numbers, waits),
       (numbers, kinds)(numbers, items)) {
    In_lines_render lines = {.symbols = in->symbols, .places = in->places, .waits = in->waits};
    Renderer renderer = {.job = job, .lines = &lines, .kinds = &out->kinds, .items = &out->items};
    walk(&renderer, SIZE_MAX, false);
}
