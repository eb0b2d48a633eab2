/* The counts and bounds in a block's index; see _layout/log/block_index.py. */
#include "facts.h"

/* Counts the line feeds, and the carriage returns that none follows. */
KERNEL(line_ends_count, (bytes, text)(size, size), (size, feeds)(size, returns)) {
    const uint8_t *text = in->text.at;
    size_t size = MIN(in->size, in->text.size), feeds = 0, at = 0;
    for (; at + 240 <= size; at += 240) { /* so that the compiler can count in bytes, many at a time */
        uint8_t some = 0;
        for (size_t i = 0; i < 240; i++) some += text[at + i] == '\n';
        feeds += some;
    }
    for (; at < size; at++) feeds += text[at] == '\n';
    out->feeds = feeds;
    for (Cursor p = text, end = text + size; p < end && (p = memchr(p, '\r', (size_t)(end - p)));)
        out->returns += ++p == end || *p != '\n';
}

/* A bit for each letter of the alphabet that the strings have, in either case. */
KERNEL(strings_letters, (strings, strings), (size, letters)) {
    bool has[256] = {0};
    size_t size = in->strings.count ? in->strings.ends[in->strings.count - 1] : 0;
    for (size_t i = 0; i < size; i++) has[in->strings.data[i]] = true;
    for (int i = 0; i < 26; i++) out->letters |= (size_t)(has['a' + i] || has['A' + i]) << i;
}

enum { WITH_ZONE, WITHOUT_ZONE, INCOMPLETE, TIME_KINDS };

/* Goes over the rows that can begin an entry. `bounds` has the earliest and the latest time of each kind, in
 * that order if there is any. Those with a zone are in UTC, and the others as written. */
KERNEL(log_bounds, (bytes, facts)(bytes, text)(numbers, ends)(flag, is_utc),
       (numbers, bounds)(size, severities)(flag, are_lines)) {
    const Facts *facts = facts_of(job, in->facts, in->ends.count);
    int64_t *bounds = EXTEND(job, &out->bounds, int64_t, 2 * TIME_KINDS);
    for (int kind = 0; kind < TIME_KINDS; kind++)
        bounds[2 * kind] = INT64_MAX, bounds[2 * kind + 1] = INT64_MIN;
    out->are_lines = true;
    for (size_t row = 0; row < in->ends.count; row++) {
        require(job, in->ends.at[row] - 1 < in->text.size, "a row is not in the text");
        out->are_lines &= in->text.at[in->ends.at[row] - 1] == '\n';
        if (row > 1 && facts[row].found.role != ROLE_BEGINS && facts[row - 1].found.role != ROLE_OUTSIDE)
            continue;
        out->severities |= (size_t)1 << facts[row].found.severity % 8;
        Stamp stamp = facts[row].found.stamp;
        if (stamp.lacks & LACKS_TIME) continue;
        int kind = stamp.lacks & ~LACKS_ZONE    ? INCOMPLETE
                   : stamp.lacks && !in->is_utc ? WITHOUT_ZONE
                                                : WITH_ZONE;
        if (kind == WITH_ZONE)
            stamp.time = (int64_t)((uint64_t)stamp.time - (uint64_t)(stamp.offset * 60 * SECOND_SPAN));
        bounds[2 * kind] = MIN(bounds[2 * kind], stamp.time);
        bounds[2 * kind + 1] = MAX(bounds[2 * kind + 1], stamp.time);
    }
}
