#include "known_forms.h"

#include "../json.h"
#include "cut_numbers.h"
#include "cut_words.h"
#include "match_values.h"

enum { LONGEST_KNOWN = 1 << 13, MOST_EDGES = 1 << 15, MOST_FORKS = 64 };

/* How the end of a string is found. Each has a `mark`: the byte that ends it, its first byte, nothing, or its
 * size. */
typedef enum { TO_MARK, AS_JSON, AS_WORD, BY_SIZE, REACHES } Reach;

/* Fixed text, or a slot. */
typedef struct Edge {
    Bytes text;           /* or for a time, its codes */
    struct Edge *sibling; /* of the same sort. No two texts begin alike */
    struct Edge *next[2]; /* the texts that may follow, and the slots */
    uint32_t form;        /* 1 + that which ends here, or 0 */
    uint8_t code, reach, mark;
    uint8_t after;   /* the byte that followed its last string */
    uint16_t habits; /* its site's */
    SlotNote note;
    KnownMinute last; /* for a string too: its text, and as `minute` its value */
} Edge;

/* The value of a slot, or where its string lies. */
typedef struct Found {
    Edge *edge;
    Cursor end;
    union {
        uint64_t value;
        Cursor start;
    };
} Found;

typedef struct {
    Cutter *cutter;
    Cursor start, end;
    ptrdiff_t work; /* bytes that may still be looked at in vain */
    Found *found_end;
    uint32_t form;
} Matcher;

/* Under other habits, 12 would be cut otherwise: as padded, or as not. */
INLINE uint16_t habits_of(const Site *site) { return (uint16_t)(site->width << 8 | site->bare); }

INLINE uint8_t json_sort(uint8_t first) {
    return first == '{' ? '[' : first == '[' || first == '"' ? first : 0;
}

/* The form of such a line gives its template, so a match must find the very variables that a cut would. */
INLINE bool is_line_of_log(const Cutter *cutter) { return cutter->syntax == CUT_LOG && !cutter->depth; }

/* Counts brackets, also those within strings. If that finds a wrong end, what follows will not match. */
static Cursor past_brackets(Cursor p, Cursor end) {
    for (size_t depth = 0; p < end; p += 8) {
        uint64_t word = 0;
        if (end - p >= 8) word = load_word(p);
        else
            for (int i = 0; i < end - p; i++) word |= (uint64_t)p[i] << 8 * i;
        /* Of [ ] { }, with a few others. */
        uint64_t unlike = (word & 0xD9 * EACH_BYTE) ^ 0x59 * EACH_BYTE;
        for (uint64_t like = (unlike - EACH_BYTE) & ~unlike & EACH_BYTE << 7; like; like &= like - 1) {
            Cursor at = p + __builtin_ctzll(like) / 8;
            if (at >= end) return NULL;
            depth += (*at | 32) == '{';
            if ((*at | 32) == '}' && !--depth) return at + 1;
        }
    }
    return NULL;
}

static Cursor string_end(Cutter *cutter, Reach reach, uint8_t mark, Cursor start, Cursor p, Cursor end) {
    if (p == end) return NULL;
    if (reach == AS_WORD) return scan_variable(cutter, start, p, end);
    if (reach == AS_JSON)
        return json_sort(*p) != mark ? NULL : mark == '[' ? past_brackets(p, end) : json_skip_lines(p, end);
    if (reach == BY_SIZE) return end - p >= mark ? p + mark : NULL;
    Cursor stop = memchr(p, mark, (size_t)(end - p));
    while (stop && stop > p && stop[-1] == '\\' && cutter->syntax <= CUT_JSON)
        stop = memchr(stop + 1, mark, (size_t)(end - stop - 1));
    return stop && is_line_of_log(cutter) && !is_quoted_variable(start, p, stop, end) ? NULL : stop;
}

/* Whether the string is there, and a byte follows that cannot make it longer. */
INLINE bool stands_at(Bytes string, Cursor p, Cursor end, uint8_t after) {
    return string.size && (size_t)(end - p) > string.size && p[string.size] == after &&
           begins_with(p, end, string);
}

INLINE Cursor match_string(Matcher *matcher, const Edge *edge, Cursor p) {
    Cutter *cutter = matcher->cutter;
    Bytes last = edge->last.text;
    uint8_t after = edge->after;
    bool is_plain = edge->reach != AS_WORD || !is_word_byte(after);
    Cursor stop = is_plain && stands_at(last, p, matcher->end, after) ? p + last.size : NULL;
    if (!stop && edge->reach == AS_WORD && is_plain && stands_at(cutter->label, p, matcher->end, after))
        stop = p + cutter->label.size;
    if (!stop) {
        stop = string_end(cutter, edge->reach, edge->mark, matcher->start, p, matcher->end);
        matcher->work -= (stop ? stop : matcher->end) - p;
        if (!stop || stop - p == matcher->end - matcher->start) return NULL;
        if (edge->note.site && is_steady(edge->note.site) && is_number(p, stop) &&
            !same_bytes(span(p, stop), cutter->label))
            return NULL;
    }
    return p < stop && same_bytes(span(p, stop), cutter->item) ? NULL : stop;
}

INLINE Cursor match_slot(Matcher *matcher, Edge *edge, Cursor p, Found *found) {
    Cursor end = matcher->end, stop;
    int code = edge->code;
    found->edge = edge;
    if (code == CODE_STRING) return found->start = p, found->end = match_string(matcher, edge, p);
    if (code == CODE_ITEM)
        return matcher->cutter->item.size && begins_with(p, end, matcher->cutter->item)
                   ? p + matcher->cutter->item.size
                   : NULL;
    if (edge->note.site && (!is_steady(edge->note.site) || habits_of(edge->note.site) != edge->habits))
        return NULL;
    if (code >= CODE_SIGNED) stop = match_signed(p, end, code - CODE_SIGNED, &found->value);
    else if (code == CODE_TIME) stop = match_time(p, end, edge->text, &edge->last, &found->value);
    else if (code >= CODE_HEX) stop = match_hex(p, end, code, &found->value);
    else stop = match_padded(p, end, code - CODE_NUMBER + 1, MAX_DIGITS, &found->value);
    return stop && edge->note.site && same_bytes(span(p, stop), matcher->cutter->label) ? NULL : stop;
}

/* Matches what may follow `from`. It turns back only to a fork where there is something else to try. */
static bool follow(Matcher *matcher, const Edge *from, Cursor p, Found *found, int forks) {
    for (Cursor end = matcher->end, stop = NULL;; p = stop) {
        if (p == end) return matcher->found_end = found, (matcher->form = from->form);
        Edge *text = from->next[0], *slot = from->next[1];
        while (text && *text->text.at != *p) text = text->sibling;
        if (text && begins_with(p, end, text->text)) {
            stop = p + text->text.size;
            if (!slot || forks == MOST_FORKS) {
                from = text;
                continue;
            }
            if (follow(matcher, text, stop, found, forks + 1)) return true;
        }
        for (; slot && (matcher->work -= 8) > 0; slot = slot->sibling) {
            if (!(stop = match_slot(matcher, slot, p, found))) continue;
            if (!slot->sibling || forks == MOST_FORKS) break;
            if (follow(matcher, slot, stop, found + 1, forks + 1)) return true;
        }
        if (!slot || matcher->work <= 0) return false;
        from = slot, found++;
    }
}

static void put_string(Cutter *cutter, Edge *edge, Bytes string) {
    uint64_t value = edge->last.minute;
    if (string.size && same_bytes(string, cutter->label)) {
        value = cutter->label_place + 1;
    } else if (!value || !same_bytes(string, edge->last.text)) {
        size_t known = cutter->strings.count;
        value = 1 + intern(cutter->job, &cutter->strings, string);
        if (value > known) {
            Cursor p = string.at, end = p + string.size;
            PUSH(cutter->job, &cutter->values, uint64_t, NEW_STRING);
            cut_new_string(cutter, edge->note.place, p, end,
                           edge->note.site ? variable_cut(p, end, edge->note.spell) : edge->note.spell);
            edge->last.text = string, edge->last.minute = value;
            return;
        }
    }
    edge->last.text = string, edge->last.minute = value;
    PUSH(cutter->job, &cutter->values, uint64_t, value);
}

bool cut_as_known(Cutter *cutter, Cursor p, Cursor end) {
    const Edge *root = cutter->roots[cutter->place >> (64 - ROOT_BITS)];
    if (!root) return false;
    Found **own = &cutter->found[cutter->depth],
          *found = *own ? *own : (*own = NEW(cutter->job, Found, LONGEST_KNOWN / 2));
    Matcher matcher = {cutter, p, end, 8 * (end - p) + 256, NULL, 0};
    if (!follow(&matcher, root, p, found, 0)) return false;
    PUSH(cutter->job, &cutter->values, uint64_t, matcher.form - 1);
    for (; found < matcher.found_end; found++) {
        Edge *edge = found->edge;
        if (edge->note.site && is_steady(edge->note.site)) site_see(edge->note.site, edge->note.style);
        if (edge->code == CODE_STRING) edge->after = found->end < end ? *found->end : 0;
        if (edge->code == CODE_STRING) put_string(cutter, edge, span(found->start, found->end));
        else if (edge->code != CODE_ITEM) PUSH(cutter->job, &cutter->values, uint64_t, found->value);
    }
    return true;
}

static Edge *edge_new(Cutter *cutter, Edge model) {
    cutter->edges++;
    return memcpy(arena_take(cutter->job, &cutter->arena, sizeof model), &model, sizeof model);
}

static Bytes kept_text(Cutter *cutter, Bytes text) {
    return (Bytes){memcpy(arena_take(cutter->job, &cutter->arena, text.size), text.at, text.size), text.size};
}

static Edge *keep_text(Cutter *cutter, Edge *from, Bytes text) {
    while (text.size) {
        Edge **link = &from->next[0];
        while (*link && *(*link)->text.at != *text.at) link = &(*link)->sibling;
        if (!*link) return *link = edge_new(cutter, (Edge){.text = kept_text(cutter, text)});
        size_t same = 1;
        for (from = *link; same < MIN(text.size, from->text.size) && text.at[same] == from->text.at[same];)
            same++;
        if (same < from->text.size) {
            Edge *rest = from;
            from = *link = edge_new(cutter, (Edge){{rest->text.at, same}, rest->sibling, {rest}, .form = 0});
            rest->sibling = NULL, rest->text.at += same, rest->text.size -= same;
        }
        text.at += same, text.size -= same;
    }
    return from;
}

/* Numbers come first, since a string could be anything. */
static Edge *keep_slot(Cutter *cutter, Edge *from, Edge slot) {
    Edge **link = &from->next[1];
    for (Edge *edge; (edge = *link); link = &edge->sibling)
        if (edge->code == slot.code && edge->reach == slot.reach && edge->mark == slot.mark &&
            edge->habits == slot.habits && same_bytes(edge->text, slot.text) &&
            edge->note.site == slot.note.site && edge->note.style == slot.note.style &&
            edge->note.spell == slot.note.spell)
            return edge;
    if (slot.code != CODE_STRING) link = &from->next[1];
    if (slot.text.size) slot.text = kept_text(cutter, slot.text);
    slot.sibling = *link;
    return *link = edge_new(cutter, slot);
}

/* Finds a way to the end of the slot's string. Returns false if there is none. */
static bool find_reach(Cutter *cutter, Edge *slot, Bytes text) {
    Cursor p = slot->note.string.at, stop = p + slot->note.string.size, end = text.at + text.size;
    uint8_t after = stop < end ? *stop : 0;
    bool is_closed =
        after == '"' || after == '\'' || after == '\\' || (cutter->syntax == CUT_SEPARATED && !cutter->depth);
    if (is_line_of_log(cutter) && (p == text.at || p[-1] != after))
        is_closed &= scan_variable(cutter, text.at, p, end) != stop;
    const bool suits[REACHES] = {is_closed,
                                 cutter->syntax == CUT_JSON && p > text.at && p[-1] != '"' &&
                                     (json_sort(*p) || after == ',' || after == '}' || after == ']'),
                                 true, !slot->note.site && p < stop};
    const uint8_t marks[REACHES] = {after, p < stop ? json_sort(*p) : 0, 0, (uint8_t)(stop - p)};
    for (slot->reach = 0; slot->reach < REACHES; slot->reach++)
        if (suits[slot->reach] &&
            string_end(cutter, slot->reach, slot->mark = marks[slot->reach], text.at, p, end) == stop)
            return true;
    return false;
}

/* Returns the end of the last code that prints a part of the time. */
static Cursor past_time(Cursor p, Cursor end) {
    for (Cursor field = p; (field = memchr(field, FIELD, (size_t)(end - field))); p = field += 2)
        if (value_kind(field[1]) || field[1] == CODE_ITEM || field[1] == CODE_FIELD) break;
    return p;
}

void keep_form(Cutter *cutter, uint64_t place, size_t start, uint32_t form, Bytes text) {
    Cursor p = cutter->form.at + start, end = cutter->form.at + cutter->form.size;
    if (end - p >= LONGEST_KNOWN || cutter->edges > MOST_EDGES) return;
    Edge **root = &cutter->roots[place >> (64 - ROOT_BITS)],
         *edge = *root ? *root : (*root = edge_new(cutter, (Edge){0}));
    const SlotNote *notes_end = (const SlotNote *)(cutter->notes.at + cutter->notes.size), *note = notes_end;
    while (note > (const SlotNote *)cutter->notes.at && note[-1].offset >= start) note--;
    for (Cursor field; (field = memchr(p, FIELD, (size_t)(end - p)));) {
        Edge slot = {.code = field[1]};
        if (note < notes_end && cutter->form.at + note->offset == field) slot.note = *note++;
        if (slot.note.site && slot.code != CODE_STRING) slot.habits = habits_of(slot.note.site);
        if (slot.code == CODE_FIELD || (slot.code == CODE_STRING && !find_reach(cutter, &slot, text))) return;
        edge = keep_text(cutter, edge, span(p, field));
        p = field + 2;
        if (slot.code == CODE_TIME) slot.text = span(p, past_time(p, end)), p += slot.text.size;
        edge = keep_slot(cutter, edge, slot);
    }
    keep_text(cutter, edge, span(p, end))->form = form + 1;
}
