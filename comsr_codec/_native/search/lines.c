/* Lines as grep sees them, for _search/grep/. `ends` has the place after each line. `marks` has a byte for
 * each, which is 0 unless the line is marked. */
#define _GNU_SOURCE
#include "../binding/kernel.h"

KERNEL(line_ends, (bytes, text), (numbers, ends)) {
    for (const uint8_t *p = in->text.at, *end = p + in->text.size; p < end;) {
        p = memchr(p, '\n', (size_t)(end - p));
        p = p ? p + 1 : end;
        PUSH(job, &out->ends, uint64_t, (uint64_t)(p - in->text.at));
    }
}

static uint8_t *no_marks(Job *job, Buffer *marks, size_t count) {
    return memset(buffer_extend(job, marks, count), 0, count);
}

static Bytes in_lower_case(Job *job, Bytes text) {
    uint8_t *restrict lower = NEW(job, uint8_t, text.size);
    for (size_t i = 0; i < text.size; i++) lower[i] = text.at[i] | ((uint8_t)(text.at[i] - 'A') < 26) << 5;
    return (Bytes){lower, text.size};
}

/* Marks the lines that hold one of the needles. To `fold` the case of ASCII, they must be in lower case. */
KERNEL(lines_holding, (bytes, text)(numbers, ends)(strings, needles)(flag, fold), (bytes, marks)) {
    uint8_t *marks = no_marks(job, &out->marks, in->ends.count);
    Bytes text = in->fold ? in_lower_case(job, in->text) : in->text;
    for (size_t i = 0; i < in->needles.count; i++) {
        Bytes needle = string_at(in->needles, i);
        for (size_t line = 0, at = 0; at < text.size; at = in->ends.at[line++]) {
            const uint8_t *found = memmem(text.at + at, text.size - at, needle.at, needle.size);
            if (!found) break;
            while (line < in->ends.count && in->ends.at[line] <= (size_t)(found - text.at)) line++;
            require(job, line < in->ends.count, "the lines end before their text");
            marks[line] = 1;
        }
    }
}

/* Marks the lines that overlap a span of the text. The spans must be in order. */
KERNEL(lines_within, (numbers, ends)(numbers, starts)(numbers, stops), (bytes, marks)) {
    require(job, in->starts.count == in->stops.count, "a span has no end");
    uint8_t *marks = no_marks(job, &out->marks, in->ends.count);
    for (size_t line = 0, i = 0; line < in->ends.count; line++) {
        while (i < in->stops.count && in->stops.at[i] <= (line ? in->ends.at[line - 1] : 0)) i++;
        marks[line] = i < in->starts.count && in->starts.at[i] < in->ends.at[line];
    }
}

static void put_number(Job *job, Buffer *out, uint64_t number) {
    uint8_t digits[20], *at = digits + sizeof digits;
    do *--at = (uint8_t)('0' + number % 10);
    while (number /= 10);
    buffer_append(job, out, span(at, digits + sizeof digits));
}

/* Prints the marked lines, each with a line feed. For the marks from 1 on, `prefixes` has what stands before
 * a line's number and what after it. The first line has the number `first`; with 0, none is printed. Any
 * other line prints as `blank`, and `gap` stands between two marked lines that are not neighbours. */
KERNEL(lines_print, (bytes, text)(numbers, ends)(bytes, marks)(strings, prefixes)(size, first)(bytes, blank)(bytes, gap), (bytes, text)) {
    require(job, in->marks.size <= in->ends.count, "a mark has no line");
    bool has_printed = false;
    for (size_t line = 0; line < in->marks.size; line++) {
        size_t mark = in->marks.at[line], start = line ? in->ends.at[line - 1] : 0, end = in->ends.at[line];
        if (!mark) {
            buffer_append(job, &out->text, in->blank);
            continue;
        }
        require(job, start < end && end <= in->text.size, "a line is not in the text");
        require(job, 2 * mark <= in->prefixes.count, "a mark has no prefix");
        if (has_printed && !in->marks.at[line - 1]) buffer_append(job, &out->text, in->gap);
        has_printed = true;
        buffer_append(job, &out->text, string_at(in->prefixes, 2 * mark - 2));
        if (in->first) put_number(job, &out->text, in->first + line);
        buffer_append(job, &out->text, string_at(in->prefixes, 2 * mark - 1));
        buffer_append(job, &out->text, (Bytes){in->text.at + start, end - start});
        if (in->text.at[end - 1] != '\n') PUSH(job, &out->text, uint8_t, '\n');
    }
}

/* Gives the mark 2 to the unmarked lines near a marked one, and to so many `leading` ones. */
KERNEL(marks_widen, (bytes, marks)(size, before)(size, after)(size, leading), (bytes, marks)) {
    size_t count = in->marks.size;
    uint8_t *marks = no_marks(job, &out->marks, count);
    for (size_t i = 0, left = in->leading; i < count; i++)
        if (in->marks.at[i]) marks[i] = 1, left = in->after;
        else if (left) marks[i] = 2, left--;
    for (size_t i = count, left = 0; i--;)
        if (in->marks.at[i]) left = in->before;
        else if (left) marks[i] = 2, left--;
}
