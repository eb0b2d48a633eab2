#include "regex.h"

#include "../../binding/kernel.h"

/* An instruction is five numbers: its operation, two operands, and a set of 128 bits.
 *
 *   RUN     from one to the other number of bytes in the set, as many as can be
 *   EITHER  go on, or if that fails go to the first operand      JUMP   go there
 *   AHEAD   what follows must match, or with a second operand must not; then go to the first
 *   MARK    where the group starts, or with an operand ends       EDGE   of a word
 *   START   of the text                                           MATCH  the end of the program, or of an
 * AHEAD */
enum { OP_RUN, OP_EITHER, OP_JUMP, OP_AHEAD, OP_MARK, OP_EDGE, OP_START, OP_MATCH };
enum { WIDTH = 5, DEEPEST = 200, MOST_STEPS = 1 << 14 };

CONSTANT(OP_RUN)
CONSTANT(OP_EITHER)
CONSTANT(OP_JUMP)
CONSTANT(OP_AHEAD)
CONSTANT(OP_MARK)
CONSTANT(OP_EDGE)
CONSTANT(OP_START)
CONSTANT(OP_MATCH)

typedef struct {
    const Program *program;
    Cursor start, end, marks[2];
    int steps; /* that are left */
} Search;

INLINE bool is_in_set(const uint64_t *set, uint8_t c) { return set[c >> 6 & 1] >> c % 64 & 1; }
INLINE bool is_word(uint8_t c) { return is_alphanumeric(c) || c == '_'; }

static bool matches(Search *search, size_t at, Cursor p, int depth) {
    if (depth > DEEPEST) search->steps = 0;
    for (Cursor end = search->end; --search->steps > 0 && at < search->program->size / WIDTH; at++) {
        const uint64_t *step = search->program->code + WIDTH * at;
        switch (step[0]) {
        case OP_RUN: {
            Cursor stop = p, last = p + MIN(step[2], (size_t)(end - p));
            while (stop < last && is_in_set(step + 3, *stop)) stop++;
            if ((size_t)(stop - p) < step[1]) return false;
            for (p += step[1]; stop > p && search->steps > 0; stop--)
                if (matches(search, at + 1, stop, depth + 1)) return true;
            break;
        }
        case OP_EITHER:
            if (matches(search, at + 1, p, depth + 1)) return true;
            /* fall through */
        case OP_JUMP: at = step[1] - 1; break;
        case OP_AHEAD:
            if (matches(search, at + 1, p, depth + 1) == (step[2] != 0)) return false;
            at = step[1] - 1;
            break;
        case OP_MARK: {
            Cursor *mark = &search->marks[step[1] != 0], before = *mark;
            *mark = p;
            return matches(search, at + 1, p, depth + 1) || (*mark = before, false);
        }
        case OP_EDGE:
            if ((p > search->start && is_word(p[-1])) == (p < end && is_word(*p))) return false;
            break;
        case OP_START:
            if (p != search->start) return false;
            break;
        default: return true;
        }
    }
    return false;
}

static bool is_ascii(Bytes text) {
    uint64_t all = 0;
    size_t i = 0;
    for (; i + 8 <= text.size; i += 8) all |= load_word(text.at + i);
    while (i < text.size) all |= text.at[i++];
    return !(all & 0x8080808080808080u);
}

/* Returns the first place from p on where the program's sign allows a match to start, or NULL. */
static Cursor next_start(const Program *program, Cursor p, Cursor end) {
    Bytes sign = program->sign;
    for (size_t reach = program->offset + sign.size; sign.size; p++) {
        if ((size_t)(end - p) < reach) return NULL;
        Cursor found = memchr(p + program->offset, *sign.at, (size_t)(end - p) - reach + 1);
        if (!found) return NULL;
        if (p = found - program->offset, same_bytes(sign, (Bytes){found, sign.size})) break;
    }
    return p;
}

Outcome regex_search(const Program *program, Bytes text, Bytes *group) {
    if (!is_ascii(text) || program->size < WIDTH) return UNDECIDED;
    Search search = {program, text.at, text.at + text.size, .steps = MOST_STEPS};
    Cursor last = program->code[0] == OP_START ? search.start : search.end;
    for (Cursor p = text.at; p <= last && (p = next_start(program, p, search.end)); p++) {
        bool is_found = matches(&search, 0, p, 0);
        if (search.steps <= 0) return UNDECIDED;
        if (!is_found) continue;
        *group = search.marks[0] && search.marks[1] > search.marks[0] ? span(search.marks[0], search.marks[1])
                                                                      : (Bytes){0};
        return IS_FOUND;
    }
    return NOT_FOUND;
}
