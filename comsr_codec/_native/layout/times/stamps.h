/* A stamp is the time of a log's entry as it is written: a date and a time of day, each spelled as one of
 * the caller's patterns, and perhaps a zone. Or it counts from 1970. */
#pragma once

#include "times.h"

enum { LACKS_ZONE = 1, LACKS_YEAR = 2, LACKS_DATE = 4, LACKS_TIME = 8 };

/* A time without a year is put in this one, which has a 29 February. */
enum { ANY_YEAR = 2000, LONGEST_DATE = 32 };

#define SECOND_SPAN INT64_C(1000000)
#define DAY_SPAN (86400 * SECOND_SPAN)
#define UNIX_EPOCH (719162 * DAY_SPAN)

typedef struct {
    int64_t time;     /* microseconds from 1970 on the writer's clock, or without a date from midnight */
    int16_t offset;   /* minutes east of UTC */
    uint8_t lacks;    /* LACKS_TIME alone if there is no such day */
    uint8_t spelling; /* 1 + the place of the date's pattern, or 0 */
    uint8_t zone;     /* the kind of the zone's name, or 0 */
} Stamp;

/* A zone's kind in `words` is WORD_ZONE or above, and its value is 64 + its offset in quarters of an hour. */
typedef struct {
    Strings dates, clocks;
    const Words *words;
    /* The last date to be read, with what stood between it and its time of day. The next is mostly the same.
     */
    uint8_t last[LONGEST_DATE], last_size, last_spelling;
    Time last_date;
    uint32_t
        by_digits[7]; /* a bit for each of the first 32 dates that may begin with so many, once it is known */
} Spellings;

/* Each allows more than the one before. */
typedef enum { WITH_DATE, OR_CLOCK_OR_COUNT, OR_DATE_ALONE } Leeway;

/* Returns where the stamp at p ends, or NULL if there is none. */
Cursor stamp_read(Spellings *spellings, Cursor p, Cursor end, Leeway leeway, Stamp *stamp);
