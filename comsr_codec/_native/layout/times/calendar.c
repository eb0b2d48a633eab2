/* The Gregorian calendar, counted in years that begin on 1 March so that the leap day comes last. */
#include "calendar.h"

enum { ERA_DAYS = 146097, MARCH_TO_JANUARY = 306, DAY_SECONDS = 86400 };

uint64_t time_to_number(const Time *time) {
    const uint64_t *parts = time->parts;
    uint64_t year = parts[YEAR] - (parts[MONTH] < 3), month = (parts[MONTH] + 9) % 12;
    uint64_t days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + parts[DAY] - 1 -
                    MARCH_TO_JANUARY;
    uint64_t seconds = ((days * 24 + parts[HOUR]) * 60 + parts[MINUTE]) * 60 + parts[SECOND];
    return seconds * MICROSECONDS + time->microseconds;
}

void time_from_number(uint64_t number, Time *time) {
    uint64_t seconds = number / MICROSECONDS, *parts = time->parts;
    uint64_t days = seconds / DAY_SECONDS + MARCH_TO_JANUARY, in_era = days % ERA_DAYS;
    uint64_t year = (in_era - in_era / 1460 + in_era / 36524 - in_era / 146096) / 365;
    uint64_t in_year = in_era - (365 * year + year / 4 - year / 100), month = (5 * in_year + 2) / 153;
    parts[MONTH] = (month + 2) % 12 + 1;
    parts[YEAR] = days / ERA_DAYS * 400 + year + (parts[MONTH] < 3);
    parts[DAY] = in_year - (153 * month + 2) / 5 + 1;
    parts[HOUR] = seconds / 3600 % 24;
    parts[MINUTE] = seconds / 60 % 60;
    parts[SECOND] = seconds % 60;
    time->microseconds = number % MICROSECONDS;
}
