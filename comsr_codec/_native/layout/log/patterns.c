#include "stages.h"

enum { SEARCHED = 200 };

INLINE Cursor skip_name(Cursor p, Cursor end, const char *signs) {
    while (p < end && (is_alphanumeric(*p) || is_at(p, end, signs))) p++;
    return p;
}

/* Of a host or a program. A number is none, unless it is an address, nor is `daemon.info`. */
static Cursor read_name(const Vocabulary *vocabulary, Cursor p, Cursor end, Found *found) {
    Cursor stop = skip_name(p, end, "._-/()@"), last = p;
    int points = 0, letters = 0;
    for (Cursor at = p; at < stop; at++) {
        if (*at == '.') last = at + 1, points++;
        letters += is_letter(*at);
    }
    uint8_t level = look_up(vocabulary->severities, span(last, stop)).kind;
    if ((!letters && points != 3) || level == LEVEL_WORD || (level && is_letter(*last) && stop[-1] < 'a'))
        return NULL;
    add_source(found, span(p, stop));
    return stop;
}

static Cursor read_exception(Cursor p, Cursor end) {
    Cursor stop = skip_name(p, end, "._$");
    bool is_so_named = (stop - p >= 9 && starts_with(stop - 9, end, "Exception")) ||
                       (stop - p > 5 && starts_with(stop - 5, end, "Error"));
    return is_so_named && (stop == end || *stop == ':') ? stop : NULL;
}

static Cursor skip_structured_data(Cursor p, Cursor end) {
    if (is_at(p, end, "-")) return p + 1;
    Cursor start = p;
    for (bool quoted = false; is_at(p, end, "["); p += p < end)
        for (; p < end && (quoted || *p != ']'); p++) {
            if (*p == '\\' && p + 1 < end) p++;
            else if (*p == '"') quoted = !quoted;
        }
    return p > start ? p : NULL;
}

Cursor read_any_stamp(Vocabulary *vocabulary, Cursor p, Cursor end, Stamp *stamp) {
    if (vocabulary->sought.at != p || vocabulary->sought.size != (size_t)(end - p)) {
        vocabulary->sought = span(p, end);
        vocabulary->stop = stamp_read(&vocabulary->times, p, end, OR_CLOCK_OR_COUNT, &vocabulary->found);
    }
    if (vocabulary->stop) *stamp = vocabulary->found;
    return vocabulary->stop;
}

/* `rest` is the pattern after the directive. */
static Cursor read_directive(Vocabulary *vocabulary, uint8_t directive, Bytes rest, Cursor p, Cursor end,
                             Found *found) {
    int digits = count_digits(p, end);
    switch (directive) {
    case 't': return read_any_stamp(vocabulary, p, end, &found->stamp);
    case 'u': return found->stamp.lacks &= (uint8_t)~LACKS_ZONE, p;
    case 'n': return read_name(vocabulary, p, end, found);
    case 'x': return read_exception(p, end);
    case 's': return skip_structured_data(p, end);
    case 'w': return skip_word(p, end, 0) > p ? skip_word(p, end, 0) : NULL;
    case 'd': return add_source(found, span(p, p + digits)), digits ? p + digits : NULL;
    case '_': return p == end ? p : *p == ' ' ? p + 1 : NULL;
    case 'k': return vocabulary->kind = span(p, skip_name(p, end, "=")), end_of(vocabulary->kind);
    case '+': return found->role = ROLE_REST, p;
    case 'l':
    case 'r':
        if (!is_at(p, end, directive == 'l' ? "ACDEFINTVW" : ".-*#")) return NULL;
        return found->severity = look_up(vocabulary->severities, span(p, p + 1)).value, p + 1;
    case 'p': {
        uint8_t code = (uint8_t)('0' + digits_value(0, p, digits) % 8);
        found->severity = look_up(vocabulary->severities, (Bytes){&code, 1}).value;
        return digits && digits <= 3 ? p + digits : NULL;
    }
    case '*': {
        Bytes sought = {rest.at, 0};
        while (sought.size < rest.size && !is_at(end_of(sought), end_of(rest), "%{")) sought.size++;
        for (Cursor last = p + MIN(end - p, SEARCHED); sought.size && p < last; p++) {
            if (!(p = memchr(p, sought.at[0], (size_t)(last - p)))) break;
            if (same_bytes(sought, (Bytes){p, MIN(sought.size, (size_t)(end - p))})) return p;
        }
        return NULL;
    }
    default: return p < end && *p == directive ? p + 1 : NULL;
    }
}

Cursor pattern_match(Vocabulary *vocabulary, Bytes pattern, Bytes text, Found *found) {
    Cursor p = text.at, end = end_of(text), before_option = NULL;
    Found read = *found, read_before = read;
    for (Cursor step = pattern.at, last = end_of(pattern); step < last; step++) {
        if (*step == '{') before_option = p, read_before = read;
        else if (*step == '}') before_option = NULL;
        else if (p = skip_colours(p, end), *step == '%' && step + 1 < last)
            step++, p = read_directive(vocabulary, *step, span(step + 1, last), p, end, &read);
        else if (*step == ' ') p = p < end && is_blank(*p) ? skip_blanks(p, end) : NULL;
        else p = p < end && *p == *step ? p + 1 : NULL;
        if (p) continue;
        if (!before_option || !(step = memchr(step, '}', (size_t)(last - step)))) return NULL;
        p = before_option, read = read_before, before_option = NULL;
    }
    *found = read;
    return p;
}

static bool may_open(Bytes pattern, uint8_t first) {
    uint8_t step = pattern.size ? pattern.at[0] : '{', directive = pattern.size > 1 ? pattern.at[1] : 0;
    if (step != '%') return step == '{' || (step == ' ' ? is_blank(first) : step == first);
    if (directive == 'l' || directive == 'x') return is_letter(first);
    if (directive == 'd') return is_digit(first);
    return is_letter(directive) || is_at(&directive, &directive + 1, "*_+") || directive == first;
}

const uint32_t *pattern_openings(Job *job, Strings patterns) {
    require(job, patterns.count <= 32, "there are too many patterns");
    uint32_t *openings = NEW(job, uint32_t, 256);
    for (size_t i = 0; i < patterns.count; i++)
        for (int first = 0; first < 256; first++)
            openings[first] |= (uint32_t)may_open(string_at(patterns, i), (uint8_t)first) << i;
    return openings;
}
