/* The places in which templates differ, and the templates that a fold fits. _layout/log/templates/folds.py
 * says what folds and their marks are. */
#include "../../support/intern.h"
#include "facts.h"

enum { MARK_NAME = 1, MARK_PHRASE, MARK_TAIL, MARK_SIGNS, MARK_DATA };
enum { LONGEST_NAME = 3, MOST_FILLERS = LONGEST_NAME + 1, LONGEST_ENCLOSED = 80, MOST_TRIES = 1000 };

/* Bytes of a name in a script that puts no blanks between words. More are a sentence. */
enum { LONGEST_UNSPACED = 12 };

CONSTANT(MARK_NAME)
CONSTANT(MARK_DATA)

INLINE bool is_mark(uint8_t c) { return c >= MARK_NAME && c <= MARK_DATA; }

INLINE bool is_variable(Cursor p, Cursor end) {
    return p < end && (is_mark(*p) || starts_with(p, end, "<*>"));
}

/* A variable is a word too. Returns p if none begins there. */
static Cursor past_word(Cursor p, Cursor end) {
    if (is_variable(p, end)) return p + (is_mark(*p) ? 1 : 3);
    for (Cursor next = p; next < end && is_in_word(*next);) {
        for (p = next; p < end && is_in_word(*p);) p++;
        next = p + (starts_with(p, end, "::") ? 2 : is_at(p, end, "-+.#$'"));
    }
    return p;
}

INLINE Cursor past_piece(Cursor p, Cursor end) { return MAX(past_word(p, end), p + 1); }

INLINE bool is_capital(uint8_t c) { return c >= 'A' && c <= 'Z'; }

static bool follows_equals(Bytes text, Cursor p) {
    return (p > text.at && p[-1] == '=') || (p > text.at + 1 && p[-2] == '=' && p[-1] == '"');
}

/* Whether a word has a sign, or a capital after its first letter. */
static bool is_identifier(Cursor p, Cursor stop) {
    while (++p < stop)
        if (is_capital(*p) || is_at(p, stop, "_.:$#")) return true;
    return false;
}

typedef enum { SIGN, DATUM, PROSE } Piece;

/* Of a piece. Variables are signs too. Data are identifiers, the keys of values, and what touches a variable.
 */
static Piece kind_of(const Words *outcomes, Bytes text, Cursor p, Cursor stop) {
    Cursor end = end_of(text);
    bool compares =
        p > text.at && p[-1] == ' ' && is_at(p, end, "<>!") && is_at(stop, end, " =") && stop == p + 1;
    if (!is_in_word(*p)) return compares ? PROSE : SIGN;
    if (p == text.at && !is_at(stop, end, "=")) return PROSE;
    if (follows_equals(text, p) || look_up(outcomes, span(p, stop)).kind) return PROSE;
    Cursor value = stop;
    if (is_at(stop, end, "=") || (is_at(stop, end, ":") && p > text.at + 1 && is_at(p - 2, end, ",;")))
        for (value++; is_at(value, end, " \"'[({<") && !is_variable(value, end);) value++;
    else if (is_at(stop, end, "{")) value++;
    return is_identifier(p, stop) || (*p < 0x80 && is_variable(value, end)) ? DATUM : PROSE;
}

typedef struct {
    Cursor end;
    uint8_t mark;
} Filler;

/* Returns the bracket that closes the one before p, if no outcome stands between them. */
static Cursor closing_bracket(const Words *outcomes, Cursor p, Cursor end) {
    uint8_t opener = p[-1], closer = opener == '(' ? ')' : opener + 2;
    Cursor last = p + MIN(end - p, LONGEST_ENCLOSED);
    for (int depth = 1; p < last && !look_up(outcomes, span(p, past_word(p, end))).kind;
         p = past_piece(p, end))
        if (!is_variable(p, end) && !(depth += (*p == opener) - (*p == closer))) return p;
    return NULL;
}

/* Lists where a name that starts at p could end, and the mark that it would take. Returns how many there are.
 */
static int fillers_at(const Words *outcomes, Bytes text, Cursor p, Filler fillers[MOST_FILLERS]) {
    Cursor end = end_of(text);
    Cursor closer = p > text.at && is_at(p - 1, end, "([") ? closing_bracket(outcomes, p, end) : NULL;
    closer = closer > p ? closer : NULL;
    int count = 0;
    for (bool has_capitals = true; count < LONGEST_NAME; p++) {
        bool is_tag = !count && is_at(p, end, "<") && !is_variable(p, end);
        Cursor stop = past_word(p + is_tag, end);
        if (stop == p + is_tag || look_up(outcomes, span(p + is_tag, stop)).kind ||
            (count && is_variable(p, end)))
            break;
        if (*p >= 0xE3 && *p <= 0xE9 && stop - p > LONGEST_UNSPACED) break;
        if (is_tag && !is_at(stop++, end, ">")) break;
        has_capitals &= is_capital(*p) || *p >= 0x80;
        fillers[count] = (Filler){stop, !count || has_capitals ? MARK_NAME : MARK_PHRASE}, count++;
        if (is_variable(p, end) || !is_at(p = stop, end, " ")) break;
    }
    if (closer && (!count || fillers[count - 1].end < closer))
        fillers[count++] = (Filler){closer, MARK_PHRASE};
    return count;
}

typedef struct {
    const Words *outcomes;
    Bytes text;
    int tries;
} Fitting;

/* Whether the fold fits the text from p on. */
static bool fits(Fitting *fitting, Bytes fold, Cursor p) {
    Cursor step = fold.at, end = end_of(fitting->text);
    for (; step < end_of(fold) && !is_mark(*step); step++, p++) {
        if (p < end && is_mark(*p) && starts_with(step, end_of(fold), "<*>")) step += 2;
        else if (p == end || *p != *step) return false;
    }
    if (step == end_of(fold) || *step == MARK_TAIL) return p == end || step < end_of(fold);
    Bytes rest = span(step + 1, end_of(fold));
    if (*step < MARK_TAIL) {
        Filler fillers[MOST_FILLERS];
        for (int n = fillers_at(fitting->outcomes, fitting->text, p, fillers); n-- && --fitting->tries > 0;)
            if (fillers[n].mark <= *step && fits(fitting, rest, fillers[n].end)) return true;
        return false;
    }
    for (Cursor stop; --fitting->tries > 0; p = stop) {
        if (fits(fitting, rest, p)) return true;
        if (p == end || *p == MARK_TAIL) break;
        stop = past_piece(p, end);
        if (kind_of(fitting->outcomes, fitting->text, p, stop) > (*step == MARK_DATA ? DATUM : SIGN)) break;
    }
    return false;
}

/* Up to four bytes from each end, as far as a mark. `known` gets their bits. */
static uint64_t ends_of(Bytes text, uint64_t *known) {
    uint64_t ends = *known = 0;
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < MIN(text.size, 4); i++) {
            uint64_t byte = text.at[side ? text.size - 1 - i : i], shift = 32 * side + 8 * i;
            if (is_mark((uint8_t)byte)) break;
            ends |= byte << shift, *known |= (uint64_t)255 << shift;
        }
    return ends;
}

/* Replaces each template by the first fold that fits it, and that by any before it that fits in turn. */
KERNEL(folds_apply, (strings, folds)(strings, templates)(strings, outcomes), (strings, folded)) {
    const Words *outcomes = words_of(job, in->outcomes);
    uint64_t *ends = NEW(job, uint64_t, in->folds.count), *known = NEW(job, uint64_t, in->folds.count), all;
    for (size_t n = 0; n < in->folds.count; n++) ends[n] = ends_of(string_at(in->folds, n), known + n);
    for (size_t i = 0; i < in->templates.count; i++) {
        Bytes text = string_at(in->templates, i);
        uint64_t own = ends_of(text, &all);
        for (size_t n = 0, count = in->folds.count; n < count; n++) {
            if ((own ^ ends[n]) & known[n] & all) continue;
            if (!fits(&(Fitting){outcomes, text, MOST_TRIES}, string_at(in->folds, n), text.at)) continue;
            text = string_at(in->folds, n), own = ends[n], all = known[n];
            count = n, n = SIZE_MAX;
        }
        strings_push(job, &out->folded, text);
    }
}

/* Puts a NUL before and after each word of prose, with any colon that it ends in. */
KERNEL(folds_prose, (strings, templates)(strings, outcomes), (strings, parted)) {
    const Words *outcomes = words_of(job, in->outcomes);
    Buffer parted = {0};
    buffer_extend(job, &parted, 0);
    for (size_t i = 0; i < in->templates.count; i++, parted.size = 0) {
        Bytes text = string_at(in->templates, i);
        for (Cursor p = text.at, stop; p < end_of(text); p = stop) {
            Bytes edge = {(Cursor) "",
                          kind_of(outcomes, text, p, stop = past_piece(p, end_of(text))) == PROSE};
            stop += edge.size && is_at(stop, end_of(text), ":");
            buffer_append(job, &parted, edge);
            buffer_append(job, &parted, span(p, stop));
            buffer_append(job, &parted, edge);
        }
        strings_push(job, &out->parted, (Bytes){parted.at, parted.size});
    }
}

/* A filler in a template. Its key is a hash of all that stands around it. */
typedef struct {
    uint64_t key, template, start, end, mark;
} Place;

/* A mark counts as the variable that it will be shown as. */
INLINE uint64_t hash_plainly(uint64_t key, uint8_t c, const char shown[3]) {
    return is_mark(c) ? hash(hash(hash(key, shown[0]), shown[1]), shown[2]) : hash(key, c);
}

/* A value after `=` is no name, nor is a key or a function. */
static void list_places(Job *job, const Words *outcomes, Bytes text, size_t template, Buffer *places) {
    uint64_t *after = NEW(job, uint64_t, text.size + 1), before = 1;
    for (size_t i = text.size; i--;) after[i] = hash_plainly(after[i + 1], text.at[i], ">*<");
    for (Cursor p = text.at, end = end_of(text), stop; p < end;) {
        Filler fillers[MOST_FILLERS];
        for (int n = follows_equals(text, p) ? 0 : fillers_at(outcomes, text, p, fillers); n--;) {
            uint64_t last = (uint64_t)(fillers[n].end - text.at);
            Place place = {hash(hash(before, 0), after[last]), template, (uint64_t)(p - text.at), last,
                           fillers[n].mark};
            if (!is_at(fillers[n].end, end, "(=")) PUSH(job, places, Place, place);
        }
        for (stop = past_piece(p, end); p < stop; p++) before = hash_plainly(before, *p, "<*>");
    }
    job_free(after);
}

/* Gives the five numbers of each Place whose key at least `fewest` have. A variable counts twice. */
KERNEL(folds_places, (strings, templates)(strings, outcomes)(size, fewest), (numbers, places)) {
    const Words *outcomes = words_of(job, in->outcomes);
    Buffer listed = {0};
    for (size_t i = 0; i < in->templates.count; i++)
        list_places(job, outcomes, string_at(in->templates, i), i, &listed);
    const Place *places = (const Place *)listed.at;
    size_t count = COUNT(listed, Place);
    uint32_t *groups = NEW(job, uint32_t, count), *sizes = NEW(job, uint32_t, count);
    Interner keys = {0};
    for (size_t i = 0; i < count; i++) {
        Bytes text = string_at(in->templates, places[i].template);
        groups[i] = intern(job, &keys, (Bytes){(Cursor)&places[i].key + 1, SHORT_STRING});
        sizes[groups[i]] += 1 + is_variable(text.at + places[i].start, end_of(text));
    }
    for (size_t i = 0; i < count; i++)
        if (sizes[groups[i]] >= in->fewest) PUSH(job, &out->places, Place, places[i]);
}
