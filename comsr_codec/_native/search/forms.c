/* Whether some row that a block's forms can make holds a needle. Each row must end in a line feed.
 *
 * Bit i of a State says that the text so far can end in the needle's first i bytes. A slot stands for all
 * that it can print. Where a string or a phrase leads from each bit is worked out once that bit has reached
 * one. */
#include "../binding/kernel.h"
#include "../layout/forms/forms.h"

typedef uint64_t State;
enum { LONGEST_NEEDLE = 63, START = 1 };

typedef struct {
    State leads[LONGEST_NEEDLE + 1]; /* by bit */
    State reached, worked_out;
} Passage;

typedef struct {
    State by_byte[256]; /* the bits that a byte can lead to */
    State kept;         /* the first and the last */
    State digits, hex[2], in_labels;
    Passage string, phrase;
} Needle;

INLINE State step(const Needle *needle, State state, State fitting) {
    return (state << 1 & fitting) | (state & needle->kept);
}

INLINE State once_or_more(const Needle *needle, State state, State fitting) {
    state = step(needle, state, fitting);
    for (State before = 0; state != before;) before = state, state |= step(needle, state, fitting);
    return state;
}

INLINE State through_text(const Needle *needle, State state, Bytes text) {
    for (size_t i = 0; i < text.size && state; i++) state = step(needle, state, needle->by_byte[text.at[i]]);
    return state;
}

INLINE State through(Passage *passage, State state) {
    State after = 0;
    passage->reached |= state;
    for (; state; state &= state - 1) after |= passage->leads[__builtin_ctzll(state)];
    return after;
}

/* With so many digits at least, and a point before the last `decimals`. `ten` is the digit for it, or 0. */
INLINE State through_number(const Needle *needle, State state, uint64_t number, int width, int decimals,
                            int ten) {
    uint8_t text[48], *end = text + sizeof text, *at = end;
    for (int place = 0; number || place < width; place++) {
        if (decimals && place == decimals) *--at = '.';
        int digit = (int)(ten ? number % 16 : number % 10);
        *--at = (uint8_t)(digit < 10 ? '0' + digit : ten + digit - 10);
        number = ten ? number / 16 : number / 10;
    }
    return through_text(needle, state, span(at, end));
}

/* A number is the `value`, or without one any. */
INLINE State through_code(Needle *needle, State state, int code, const uint64_t *value) {
    if (code == CODE_STRING) return through(&needle->string, state);
    if (is_code(code, CODE_NUMBER, MAX_DIGITS) && value)
        return through_number(needle, state, *value, code - CODE_NUMBER + 1, 0, 0);
    if (is_code(code, CODE_SIGNED, MAX_DECIMALS + 1)) {
        int decimals = code - CODE_SIGNED;
        State negative = step(needle, state, needle->by_byte['-']);
        if (value && *value >> 63)
            return through_number(needle, negative, -*value, decimals + 1, decimals, 0);
        if (value) return through_number(needle, state, *value, decimals + 1, decimals, 0);
        state = once_or_more(needle, state | negative, needle->digits);
        if (decimals) state = step(needle, state, needle->by_byte['.']);
        while (decimals--) state = step(needle, state, needle->digits);
        return state;
    }
    if (is_code(code, CODE_HEX, 2 * MAX_HEX)) {
        bool is_upper = code >= CODE_HEX + MAX_HEX;
        if (!value) return once_or_more(needle, state, needle->hex[is_upper]);
        return through_number(needle, state, *value, code % MAX_HEX + 1, 0, is_upper ? 'A' : 'a');
    }
    State any = 0;
    switch (code) {
    case CODE_FIELD: return step(needle, state, needle->by_byte[FIELD]);
    case CODE_TIME:
    case CODE_SKIP_PHRASE: return state;
    case CODE_ITEM:
    case CODE_PHRASE:
    case CODE_PHRASE_WORD: return through(&needle->phrase, state);
    case CODE_MONTH_NAME:
        for (int month = 0; month < 12; month++)
            any |= through_text(needle, state, (Bytes){(const uint8_t *)MONTH_NAMES + 3 * month, 3});
        return any;
    default: return once_or_more(needle, state, needle->digits);
    }
}

INLINE State through_form(Needle *needle, State state, Bytes form, const uint64_t *values) {
    for (size_t i = 0; i < form.size && state; i++)
        if (form.at[i] != FIELD || i + 1 == form.size)
            state = step(needle, state, needle->by_byte[form.at[i]]);
        else
            i++, state = through_code(needle, state, form.at[i],
                                      values && value_kind(form.at[i]) ? values++ : NULL);
    return state;
}

/* A phrase is any stretch of an item between its ends, its blanks and its <*>. */
static State through_phrases(const Needle *needle, State from, Strings alphabet) {
    State after = from;
    for (size_t item = 0; item < alphabet.count; item++) {
        Bytes text = string_at(alphabet, item);
        State state = from;
        for (size_t i = 0; i < text.size; i++) {
            if (text.at[i] == ' ' || text.at[i] == '<') after |= state;
            state = step(needle, state, needle->by_byte[text.at[i]]);
            if (text.at[i] == ' ' || text.at[i] == '>') state |= from;
        }
        after |= state;
    }
    return after;
}

typedef struct {
    uint32_t slots;
    bool may_be_row, holds_strings;
} Shape;

static Shape shape_of(Bytes form) {
    Shape shape = {0};
    for (size_t i = 0; i < form.size; i++) {
        bool is_field = form.at[i] == FIELD && i + 1 < form.size;
        int code = form.at[i += is_field];
        bool is_text =
            is_field && (code == CODE_STRING || code == CODE_ITEM || is_code(code, CODE_PHRASE, 3));
        shape.slots += is_field && value_kind(code);
        shape.holds_strings |= is_text;
        if (!is_field || code != CODE_TIME) shape.may_be_row = is_field ? is_text : code == '\n';
    }
    return shape;
}

/* To `fold` the case of ASCII, the needle must be in lower case. A label is one of the `labels`, or if
 * `letters` is odd any text without the letters that its higher bits lack. Any other string is any form with
 * any values, unless there are `spellings`: a form and its values for each. */
KERNEL(forms_may_hold,
       (bytes, needle)(flag, fold)(strings, alphabet)(strings, forms)(strings, labels)(size, letters)(flag, is_spelled)(numbers, spellings),
       (flag, may)) {
    Needle *needle = NEW(job, Needle, 1);
    size_t size = MIN(in->needle.size, LONGEST_NEEDLE);
    State found = (State)1 << size;
    needle->kept = START | found;
    for (size_t i = 0; i < size; i++) {
        int byte = in->needle.at[i], letter = (byte | 32) - 'a';
        State bit = (State)2 << i;
        bool is_letter = letter >= 0 && letter < 26;
        needle->by_byte[byte] |= bit;
        if (in->fold && is_letter) needle->by_byte[byte ^ 32] |= bit;
        if (!is_letter || in->letters >> (letter + 1) & 1) needle->in_labels |= bit;
    }
    for (int digit = 0; digit < 10; digit++) needle->digits |= needle->by_byte['0' + digit];
    for (int i = 0; i < 12; i++) needle->hex[i / 6] |= needle->digits | needle->by_byte["aA"[i / 6] + i % 6];
    Shape *shapes = NEW(job, Shape, in->forms.count);
    for (size_t form = 0; form < in->forms.count; form++) shapes[form] = shape_of(string_at(in->forms, form));

    Passage *string = &needle->string, *phrase = &needle->phrase;
    string->leads[0] = phrase->leads[0] = START, string->leads[size] = phrase->leads[size] = found;
    for (bool has_grown = true; has_grown;) {
        for (size_t form = 0; form < in->forms.count; form++)
            if (shapes[form].may_be_row &&
                through_form(needle, START, string_at(in->forms, form), NULL) & found) {
                out->may = true;
                return;
            }
        has_grown = false;
        for (size_t bit = 0; bit < size; bit++) {
            State from = (State)1 << bit, leads = string->leads[bit];
            if (phrase->reached & ~phrase->worked_out & from) {
                phrase->leads[bit] = through_phrases(needle, from, in->alphabet);
                phrase->worked_out |= from, has_grown = true;
            }
            if (!(string->reached & from)) continue;
            bool is_new = !(string->worked_out & from);
            if (is_new && in->letters & 1) leads |= from | once_or_more(needle, from, needle->in_labels);
            for (size_t label = 0; is_new && label < in->labels.count; label++)
                leads |= through_text(needle, from, string_at(in->labels, label));
            for (size_t form = 0; !in->is_spelled && form < in->forms.count; form++)
                if (is_new || shapes[form].holds_strings)
                    leads |= through_form(needle, from, string_at(in->forms, form), NULL);
            for (size_t at = 0; at < in->spellings.count;) {
                size_t form = in->spellings.at[at++];
                require(job, form < in->forms.count && shapes[form].slots <= in->spellings.count - at,
                        "a form lacks a value");
                if (is_new || shapes[form].holds_strings)
                    leads |= through_form(needle, from, string_at(in->forms, form), in->spellings.at + at);
                at += shapes[form].slots;
            }
            has_grown |= is_new || leads != string->leads[bit];
            string->leads[bit] = leads, string->worked_out |= from;
        }
    }
}
