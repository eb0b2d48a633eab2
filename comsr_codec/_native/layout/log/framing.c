/* Says which records begin an entry. */
#include "stages.h"

CONSTANT(ROLE_BEGINS)
CONSTANT(ROLE_CONTINUES)
CONSTANT(ROLE_REST)
CONSTANT(ROLE_OUTSIDE)
CONSTANT(ROLE_MESSAGE)
CONSTANT(SIGN_MARGIN)
CONSTANT(SIGN_INDENT)
CONSTANT(SIGN_TRACE)
CONSTANT(SIGN_OBJECT)
CONSTANT(SIGN_TIME)
CONSTANT(SIGN_LEVEL)
CONSTANT(SIGN_KNOWN)

enum { HEADED = SIGN_TIME | SIGN_LEVEL | SIGN_KNOWN };

/* An envelope stamps the lines of one entry at nearly one time. */
static bool is_apart(const Found *row, const Found *before) {
    uint64_t gap = (uint64_t)row->stamp.time - (uint64_t)before->stamp.time + SECOND_SPAN;
    return row->source != before->source ||
           (row->stamp.lacks != LACKS_TIME && !(row->signs & SIGN_TRACE) && gap > 2 * SECOND_SPAN);
}

/* A record begins an entry if it has one of the `openers`, or another writer than the one before. In an
 * envelope, so does one at the margin after an entry that had no header either. A line that
 * has fallen out of its envelope needs a header. The line after a header of several lines has the message. */
void frame_entries(Facts *facts, size_t count, size_t openers) {
    Found *entry = NULL, *before = NULL;
    for (size_t i = 0; i < count; i++) {
        Found *row = &facts[i].found;
        if (row->role != ROLE_BEGINS) continue;
        bool is_wrapped = row->source;
        bool is_in_trace = row->signs & SIGN_INDENT && before && before->role == ROLE_CONTINUES;
        bool begins = row->signs & openers && !is_in_trace;
        if (is_wrapped) begins |= !before || is_apart(row, before);
        if (is_wrapped && entry)
            begins |= !(row->signs & (SIGN_INDENT | SIGN_TRACE)) && !(entry->signs & HEADED);
        if (!is_wrapped && entry && entry->source) begins = row->signs & HEADED;
        bool is_in_header = entry && before->is_preface && (before == entry || !(row->signs & SIGN_KNOWN));
        if (begins && !(is_in_header && row->is_preface)) entry = row;
        else row->role = is_in_header && !row->is_preface ? ROLE_MESSAGE : ROLE_CONTINUES;
        row->is_preface &= entry == row || is_in_header;
        if (row->is_preface && entry->stamp.lacks == LACKS_TIME) entry->stamp = row->stamp;
        /* Java's own logger writes the severity and the message on an entry's second line. */
        if (entry && entry == before && !entry->severity && (entry->severity = row->severity))
            row->role = ROLE_MESSAGE;
        before = row;
    }
}
