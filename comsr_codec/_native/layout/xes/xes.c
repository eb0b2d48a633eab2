#include "xes.h"

#include "../alphabet.h"
#include "../tables/table.h"

typedef struct {
    Bytes name, key, value;
    bool closing, empty;
} Tag;

typedef struct {
    Job *job;
    const XesDialect *dialect;
    ParsedXes out;
    size_t state;
    Cursor start, row; /* of the text, and of the row in hand */
    Bytes label, item; /* those found in the trace and the event in hand */
    Interner items, cases;
    Buffer events; /* the item of each event, in file order */
} Reader;

INLINE bool is_space(uint8_t c) { return c == ' ' || c == '\t' || is_line_end(c); }

static Cursor skip_spaces(Cursor p, Cursor end) {
    while (p < end && is_space(*p)) p++;
    return p;
}

static bool is_named(Bytes name, const char *text) {
    return same_bytes(name, (Bytes){(Cursor)text, strlen(text)});
}

/* Reads a name, and leaves out any namespace prefix. */
static Cursor scan_name(Cursor p, Cursor end, Bytes *name) {
    Cursor start = p;
    for (; p < end && !is_space(*p) && *p != '>' && *p != '<' && *p != '/' && *p != '='; p++)
        if (*p == ':') start = p + 1;
    *name = span(start, p);
    return p;
}

/* With p just past `<`. Returns the tag's end, or NULL if it is out of view. A broken tag has no name. */
static Cursor scan_tag(Cursor p, Cursor end, Tag *tag) {
    *tag = (Tag){.closing = p < end && *p == '/'};
    for (p = scan_name(p + tag->closing, end, &tag->name); (p = skip_spaces(p, end)) < end;) {
        if (*p == '>') return p + 1;
        if (*p == '<') return tag->name.size = 0, p;
        if ((tag->empty = *p == '/') || *p == '=') {
            p++;
            continue;
        }
        Bytes name;
        p = skip_spaces(scan_name(p, end, &name), end);
        if (p == end || *p != '=' || (p = skip_spaces(p + 1, end)) == end || (*p != '"' && *p != '\''))
            continue;
        Cursor close = p + 1;
        while (close < end && *close != *p && *close != '<') close++;
        if (is_named(name, "key")) tag->key = span(p + 1, close);
        if (is_named(name, "value")) tag->value = span(p + 1, close);
        p = close + (close < end && *close == *p);
    }
    return NULL;
}

/* Returns what follows the first `mark` from p on, or NULL. */
static Cursor past_mark(Cursor p, Cursor end, const char *mark) {
    for (; (p = memchr(p, *mark, (size_t)(end - p))); p++)
        if (starts_with(p, end, mark)) return p + strlen(mark);
    return NULL;
}

/* A declaration ends at `>`, or where those within it begin. Its quoted text may hold tags. */
static Cursor past_declaration(Cursor p, Cursor end) {
    for (; p < end; p++) {
        if (*p == '>' || *p == '[') return p + 1;
        if (*p == '"' || *p == '\'') p = memchr(p + 1, *p, (size_t)(end - p - 1));
        if (!p) break;
    }
    return NULL;
}

static void end_row(Reader *reader, Cursor p) {
    if (p == reader->row) return;
    Job *job = reader->job;
    uint64_t sequence = 0;
    if (reader->item.at && !reader->dialect->case_in_events)
        sequence = COUNT(reader->out.labels->ends, uint32_t) + 1;
    else if (reader->item.at && reader->label.size) sequence = intern(job, &reader->cases, reader->label) + 1;
    if (sequence) PUSH(job, &reader->events, uint32_t, intern(job, &reader->items, reader->item));
    PUSH(job, reader->out.cases, uint64_t, sequence);
    PUSH(job, reader->out.ends, uint64_t, (uint64_t)(p - reader->start));
    reader->item = (Bytes){0};
    if (reader->dialect->case_in_events) reader->label = (Bytes){0};
    reader->row = p;
}

static void end_trace(Reader *reader, Cursor p) {
    if (reader->item.at) end_row(reader, p);
    if (reader->state & XES_IN_TRACE && !reader->dialect->case_in_events)
        strings_push(reader->job, reader->out.labels, reader->label);
    reader->label = (Bytes){0};
}

static void take_attribute(Reader *reader, const Tag *tag) {
    const XesDialect *dialect = reader->dialect;
    size_t state = reader->state;
    if (!tag->value.at || state >= XES_NESTED) return;
    bool in_event = state & XES_IN_EVENT;
    if (in_event && !(state & XES_NAMED) && same_bytes(tag->key, dialect->event_key)) {
        reader->item = tag->value;
        reader->state |= XES_NAMED;
    }
    if (dialect->case_in_events ? in_event : !in_event && !(state & XES_LABELLED))
        if (same_bytes(tag->key, dialect->case_key))
            reader->label = tag->value, reader->state |= XES_LABELLED;
}

/* The tag ends at `stop`, and only text stands between `before` and it. */
static void take_tag(Reader *reader, const Tag *tag, Cursor before, Cursor stop) {
    size_t trace = reader->state & (XES_IN_TRACE | XES_LABELLED);
    if (is_named(tag->name, "trace")) {
        end_trace(reader, before);
        reader->state = tag->closing ? 0 : XES_IN_TRACE;
        if (tag->empty) end_trace(reader, before), reader->state = 0;
    } else if (is_named(tag->name, "event") && (trace || reader->dialect->case_in_events)) {
        end_row(reader, tag->closing ? stop : before);
        reader->state = trace | (tag->closing || tag->empty ? 0 : XES_IN_EVENT);
    } else if (reader->state && tag->closing) {
        reader->state -= reader->state >= XES_NESTED ? XES_NESTED : 0;
    } else if (reader->state && tag->name.size) {
        take_attribute(reader, tag);
        reader->state += tag->empty ? 0 : XES_NESTED;
    }
}

/* Takes text up to the end of the next tag or comment. Returns NULL if that is out of view. */
static Cursor take_markup(Reader *reader, Cursor p, Cursor end) {
    if (reader->state & (XES_IN_COMMENT | XES_IN_DATA)) {
        p = past_mark(p, end, reader->state & XES_IN_DATA ? "]]>" : "-->");
        if (p) reader->state &= ~(size_t)(XES_IN_COMMENT | XES_IN_DATA);
        return p;
    }
    Cursor open = memchr(p, '<', (size_t)(end - p));
    if (!open) return NULL;
    if (starts_with(open, end, "<!--")) return reader->state |= XES_IN_COMMENT, open + strlen("<!--");
    if (starts_with(open, end, "<![CDATA[")) return reader->state |= XES_IN_DATA, open + strlen("<![CDATA[");
    if (starts_with(open, end, "<?")) return past_mark(open, end, "?>");
    if (starts_with(open, end, "<!"))
        return end - open > 3 && open[2] == '[' ? NULL : past_declaration(open, end);
    Tag tag;
    Cursor stop = scan_tag(open + 1, end, &tag);
    if (stop) take_tag(reader, &tag, p, stop);
    return stop;
}

/* What fills the view without ending is split between characters, short of any mark that may end it. */
static Cursor short_of_end(Cursor p, Cursor end) {
    Cursor stop = end - MIN(end - p - 1, 2);
    for (int most = 3; most && stop > p + 1 && stop < end && (*stop & 0xC0) == 0x80; most--) stop--;
    return stop;
}

void xes_parse(Job *job, View *view, const XesDialect *dialect, size_t *state, ParsedXes out) {
    Cursor start = view->text.at, end = start + view->text.size, p = start;
    /* An append takes the state from its archive. An event outside a trace would have no sequence. */
    if (!dialect->case_in_events && !(*state & XES_IN_TRACE)) *state &= XES_IN_COMMENT | XES_IN_DATA;
    Reader reader = {job, dialect, out, *state, start, start, .events = {0}};
    while (p < end && (p == start || (size_t)(p - start) < view->target || reader.state & XES_IN_EVENT)) {
        Cursor stop = take_markup(&reader, p, end);
        if (!stop && !view->final && p > start) break;
        p = stop ? stop : view->final ? end : short_of_end(p, end);
    }
    end_row(&reader, p);
    end_trace(&reader, p);
    *state = reader.state;
    view->consumed = (size_t)(p - start);
    if (dialect->case_in_events) *out.labels = reader.cases.strings;
    group_by_case(job, (Numbers){(const uint64_t *)out.cases->at, COUNT(*out.cases, uint64_t)},
                  (const uint32_t *)reader.events.at, COUNT(out.labels->ends, uint32_t), out.symbols);
    alphabet_sort(job, &reader.items, out.symbols, out.alphabet);
}
