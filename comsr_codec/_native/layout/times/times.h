/* The one reader of dates and times of day. Its caller lists the spellings that it wants, as patterns:
 *
 *   Y y     the year in four digits, in two           b       the month's name
 *   m d H   month, day and hour in one digit or two   M S     minute and second, likewise
 *   1 to 5  month to second, in exactly two digits
 *   f       a fraction of a second, if there is one   F       the same, or a colon and milliseconds
 *   /       one of - / .                              -       the same, or a blank
 *   t       one of T : _ or a blank                   _       the same, or a dash
 *   ;       a colon                                   .       the same, or a point
 *   :       one of : . -                              space   blanks, or a comma and a blank
 *   |       the time ends here, unless more of the pattern fits
 *
 * A pattern fits only a time that exists. No digit may follow, except after a fraction's sixth.
 * The reader gives the time, and the form that prints it again as it was written. */
#pragma once

#include "../words.h"
#include "calendar.h"

enum { LONGEST_TIME_FORM = 48 };

typedef struct {
    Cursor stop;
    Time time;
    /* A bit for each part that was last seen without padding. 12 fits with padding and without, and
     * following the habit keeps it in the same form as 9. */
    uint8_t bare;
    size_t size;
    uint8_t form[LONGEST_TIME_FORM]; /* what follows CODE_TIME */
} FoundTime;

/* Reads the time at p by the first pattern that fits, and returns that pattern or NULL. The list ends
 * in NULL. `year` is for a time that names none, and `bare` is from the last time read in this place. */
const char *time_read(const char *const *patterns, Cursor p, Cursor end, uint64_t year, uint8_t bare,
                      FoundTime *found);

enum { WORD_MONTH = 1, WORD_FILLER, WORD_HALF_DAY, WORD_ZONE };

/* Reads some parts of a time, which need not exist, and gives no form. Returns where they end, or NULL.
 * The pattern has no b and no |, but may have these. Any other byte stands for itself.
 *
 *   B       a month that is among the `words`         g       up to three of - / . , and blanks
 *   u       a character that is not ASCII             \       the next byte itself */
Cursor time_read_parts(Bytes pattern, const Words *words, Cursor p, Cursor end, Time *time);
