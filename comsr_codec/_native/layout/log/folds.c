/* The places in which templates differ, and the templates that a fold fits. _layout/log/templates/folds.py
 * says what folds and their marks are. */
#include "../../support/intern.h"
#include "facts.h"

enum { MARK_NAME = 1, MARK_PHRASE, MARK_TAIL, LONGEST_NAME = 3, MOST_TRIES = 1000 };

CONSTANT(MARK_NAME)
CONSTANT(MARK_PHRASE)
CONSTANT(MARK_TAIL)

INLINE bool is_mark(uint8_t c) { return c >= MARK_NAME && c <= MARK_TAIL; }

INLINE bool is_variable(Cursor p, Cursor end) { return p < end && (is_mark(*p) || starts_with(p, end, "<*>")); }

/* A variable is a word too. Returns p if none begins there. */
static Cursor past_word(Cursor p, Cursor end) {
    if (is_variable(p, end)) return p + (is_mark(*p) ? 1 : 3);
    for (Cursor next = p; next < end && is_in_word(*next);) {
        for (p = next; p < end && is_in_word(*p);) p++;
        next = p + (starts_with(p, end, "::") ? 2 : is_at(p, end, "-+.#$'"));
    }
    return p;
}

typedef struct {
    Cursor end;
    uint8_t mark;
} Filler;

/* Lists where a name that starts at p could end, and the mark that it would take. Returns how many there are. */
static int fillers_at(const Words *outcomes, Cursor p, Cursor end, Filler fillers[LONGEST_NAME]) {
    int count = 0;
    for (bool has_capitals = true; count < LONGEST_NAME; p++) {
        Cursor stop = past_word(p, end);
        if (stop == p || look_up(outcomes, span(p, stop)).kind || (count && is_variable(p, end))) break;
        has_capitals &= (*p >= 'A' && *p <= 'Z') || *p >= 0x80;
        fillers[count] = (Filler){stop, !count || has_capitals ? MARK_NAME : MARK_PHRASE}, count++;
        if (is_variable(p, end) || !is_at(p = stop, end, " ")) break;
    }
    return count;
}

static bool fits(const Words *outcomes, Bytes fold, Cursor p, Cursor end, int *tries) {
    for (Cursor step = fold.at; step < end_of(fold); step++, p++) {
        if (*step == MARK_TAIL) return true;
        if (!is_mark(*step)) {
            if (p == end || *p != *step) return false;
            continue;
        }
        Filler fillers[LONGEST_NAME];
        for (int n = fillers_at(outcomes, p, end, fillers); n-- && --*tries > 0;)
            if (fillers[n].mark <= *step && fits(outcomes, span(step + 1, end_of(fold)), fillers[n].end, end, tries))
                return true;
        return false;
    }
    return p == end;
}

/* Up to four bytes from each end, as far as a mark. `known` gets their bits. */
static uint64_t ends_of(Bytes text, bool is_fold, uint64_t *known) {
    uint64_t ends = *known = 0;
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < MIN(text.size, 4); i++) {
            uint64_t byte = text.at[side ? text.size - 1 - i : i], shift = 32 * side + 8 * i;
            if (is_fold && is_mark((uint8_t)byte)) break;
            ends |= byte << shift, *known |= (uint64_t)255 << shift;
        }
    return ends;
}

/* Replaces each template by the first fold that fits it, if any does. */
KERNEL(folds_apply, (strings, folds)(strings, templates)(strings, outcomes), (strings, folded)) {
    const Words *outcomes = words_of(job, in->outcomes);
    uint64_t *ends = NEW(job, uint64_t, in->folds.count), *known = NEW(job, uint64_t, in->folds.count), all;
    for (size_t n = 0; n < in->folds.count; n++) ends[n] = ends_of(string_at(in->folds, n), true, known + n);
    for (size_t i = 0; i < in->templates.count; i++) {
        Bytes text = string_at(in->templates, i);
        uint64_t own = ends_of(text, false, &all);
        size_t n = 0;
        for (int tries; n < in->folds.count; n++)
            if ((own & known[n]) == ends[n] &&
                (tries = MOST_TRIES, fits(outcomes, string_at(in->folds, n), text.at, end_of(text), &tries)))
                break;
        strings_push(job, &out->folded, n < in->folds.count ? string_at(in->folds, n) : text);
    }
}

/* A filler in a template. Its key is a hash of all that stands around it. */
typedef struct {
    uint64_t key, template, start, end, mark;
} Place;

/* A value after `=` is no name, nor is a key or a function. */
static void list_places(Job *job, const Words *outcomes, Bytes text, size_t template, Buffer *places) {
    uint64_t *after = NEW(job, uint64_t, text.size + 1), before = 1;
    for (size_t i = text.size; i--;) after[i] = hash(after[i + 1], text.at[i]);
    for (Cursor p = text.at, end = end_of(text), stop; p < end;) {
        Filler fillers[LONGEST_NAME];
        bool is_value = (p > text.at && p[-1] == '=') || (p > text.at + 1 && starts_with(p - 2, end, "=\""));
        for (int n = is_value ? 0 : fillers_at(outcomes, p, end, fillers); n--;) {
            uint64_t last = (uint64_t)(fillers[n].end - text.at);
            Place place = {hash(hash(before, 0), after[last]), template, (uint64_t)(p - text.at), last, fillers[n].mark};
            if (!is_at(fillers[n].end, end, "(=")) PUSH(job, places, Place, place);
        }
        for (stop = MAX(past_word(p, end), p + 1); p < stop; p++) before = hash(before, *p);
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
