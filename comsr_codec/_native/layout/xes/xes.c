#include "xes.h"

#include "../alphabet.h"
#include "../tables/table.h"

typedef struct {
    Bytes name, key, value;
    bool closing, empty;
} Tag;

/* One of the keys that make an event's item. */
typedef struct {
    Key key;
    Bytes value; /* in the event in hand */
} Part;

typedef struct {
    Job *job;
    const XesDialect *dialect;
    ParsedXes out;
    size_t state;
    Cursor start, row; /* of the text, and of the row in hand */
    Bytes label, item; /* those found in the trace and the event in hand */
    Part *parts;
    size_t part_count, found; /* how many there are, and how many have a value */
    Buffer joined;
    size_t loose;       /* 1 + the sequence of the events outside traces, or 0 */
    bool loose_is_last; /* no trace has begun since that sequence did */
    bool loose_is_idle; /* it goes on from the block before, and has had no event in this one */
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

/* A block's sequences stand in the order of their first events, so one that is idle can be overtaken. */
static size_t loose_sequence(Reader *reader) {
    if (!reader->loose || (reader->loose_is_idle && reader->events.size)) {
        strings_push(reader->job, reader->out.labels, (Bytes){0});
        reader->loose = COUNT(reader->out.labels->ends, uint32_t);
        reader->loose_is_last = true;
        ++*reader->out.loose;
    }
    reader->loose_is_idle = false;
    return reader->loose;
}

/* Makes the event's item of the values that it has had. A key that it lacks counts as empty. */
static void name_event(Reader *reader) {
    if (!reader->found) return;
    reader->joined.size = 0;
    for (Part *part = reader->parts; part < reader->parts + reader->part_count; part++) {
        PUSH(reader->job, &reader->joined, uint8_t, '+');
        buffer_append(reader->job, &reader->joined, part->value);
        part->value = (Bytes){0};
    }
    reader->item = (Bytes){reader->joined.at + 1, reader->joined.size - 1};
    reader->found = 0;
    reader->state |= XES_NAMED;
}

static void end_row(Reader *reader, Cursor p) {
    if (p <= reader->row) return;
    Job *job = reader->job;
    uint64_t sequence = 0;
    if (reader->item.at && !reader->dialect->case_in_events)
        sequence = reader->state & XES_IN_TRACE ? COUNT(reader->out.labels->ends, uint32_t) + 1
                                                : loose_sequence(reader);
    else if (reader->item.at && reader->label.size) sequence = intern(job, &reader->cases, reader->label) + 1;
    if (sequence) PUSH(job, &reader->events, uint32_t, intern(job, &reader->items, reader->item));
    PUSH(job, reader->out.cases, uint64_t, sequence);
    PUSH(job, reader->out.ends, uint64_t, (uint64_t)(p - reader->start));
    reader->item = (Bytes){0};
    if (reader->dialect->case_in_events) reader->label = (Bytes){0};
    reader->row = p;
}

static void end_trace(Reader *reader) {
    if (reader->state & XES_IN_TRACE && !reader->dialect->case_in_events)
        strings_push(reader->job, reader->out.labels, reader->label);
    reader->label = (Bytes){0};
}

static void take_attribute(Reader *reader, const Tag *tag) {
    const XesDialect *dialect = reader->dialect;
    size_t state = reader->state;
    if (!tag->value.at || state >= XES_NESTED) return;
    bool in_event = state & XES_IN_EVENT;
    if (in_event && !(state & XES_NAMED)) {
        for (Part *part = reader->parts; part < reader->parts + reader->part_count; part++)
            if (!part->value.at && is_key(part->key, tag->key, XML_REFERENCES))
                part->value = tag->value, reader->found++;
        if (reader->found == reader->part_count) name_event(reader);
    }
    if (dialect->case_in_events ? in_event : !in_event && !(state & XES_LABELLED))
        if (is_key(dialect->case_key, tag->key, XML_REFERENCES))
            reader->label = tag->value, reader->state |= XES_LABELLED;
}

/* Ends the event in hand, if its own tag has not. An item needs a row, which needs some text. */
static void leave_event(Reader *reader, Cursor before, Cursor stop) {
    name_event(reader);
    if (reader->item.at) end_row(reader, before > reader->row ? before : stop);
}

/* The tag ends at `stop`, and only text stands between `before` and it. */
static void take_tag(Reader *reader, const Tag *tag, Cursor before, Cursor stop) {
    size_t trace = reader->state & (XES_IN_TRACE | XES_LABELLED);
    if (is_named(tag->name, "trace")) {
        leave_event(reader, before, stop);
        end_trace(reader);
        reader->state = tag->closing ? 0 : XES_IN_TRACE;
        reader->loose_is_last &= tag->closing;
        if (tag->empty) end_trace(reader), reader->state = 0;
    } else if (is_named(tag->name, "event")) {
        leave_event(reader, tag->closing ? stop : before, stop);
        end_row(reader, tag->closing ? stop : before);
        reader->state = trace | (tag->closing || tag->empty ? 0 : XES_IN_EVENT);
    } else if (is_named(tag->name, "log") && !reader->state) {
        reader->loose = reader->loose_is_last = 0;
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

static void start_parts(Reader *reader, Strings held) {
    Key keys = reader->dialect->event_keys;
    Part *part = reader->parts = NEW(reader->job, Part, keys.count + 1);
    part->key.at = keys.at;
    for (size_t i = 0; i < keys.count; i++)
        if (keys.at[i]) part->key.count++;
        else (++part)->key.at = keys.at + i + 1;
    reader->part_count = (size_t)(part - reader->parts) + 1;
    if ((reader->state & (XES_IN_EVENT | XES_NAMED)) != XES_IN_EVENT) return;
    for (size_t i = 0; i < MIN(held.count, reader->part_count); i++) {
        Bytes value = string_at(held, i);
        if (value.size) reader->parts[i].value = (Bytes){value.at + 1, value.size - 1}, reader->found++;
    }
}

static void hold_parts(Reader *reader) {
    for (Part *part = reader->parts; reader->found && part < reader->parts + reader->part_count; part++) {
        if (part->value.at) PUSH(reader->job, &reader->out.held->data, uint8_t, '+');
        strings_push(reader->job, reader->out.held, part->value);
    }
}

void xes_parse(Job *job, View *view, const XesDialect *dialect, size_t *state, Strings held, ParsedXes out) {
    Cursor start = view->text.at, end = start + view->text.size, p = start;
    Reader reader = {job, dialect, out, *state, start, start, .events = {0}};
    if (!dialect->case_in_events && (*state & (XES_IN_TRACE | XES_AFTER_LOOSE)) == XES_AFTER_LOOSE) {
        reader.state -= XES_AFTER_LOOSE;
        strings_push(job, out.labels, (Bytes){0});
        reader.loose = reader.loose_is_last = reader.loose_is_idle = true;
    }
    start_parts(&reader, held);
    while (p < end && (p == start || (size_t)(p - start) < view->target || reader.state & XES_IN_EVENT)) {
        Cursor stop = take_markup(&reader, p, end);
        if (!stop && !view->final && p > start) break;
        p = stop ? stop : view->final ? end : short_of_end(p, end);
    }
    end_row(&reader, p);
    end_trace(&reader);
    hold_parts(&reader);
    *state = reader.state | (reader.loose_is_last ? XES_AFTER_LOOSE : 0);
    view->consumed = (size_t)(p - start);
    if (dialect->case_in_events) *out.labels = reader.cases.strings;
    group_by_case(job, (Numbers){(const uint64_t *)out.cases->at, COUNT(*out.cases, uint64_t)},
                  (const uint32_t *)reader.events.at, COUNT(out.labels->ends, uint32_t), out.symbols);
    alphabet_sort(job, &reader.items, out.symbols, out.alphabet);
}
