/* A time as its parts, and as one number: microseconds since 0001-01-01. */
#pragma once

#include "../codes.h"

#define MICROSECONDS UINT64_C(1000000)

/* Of a year that is written in two digits. */
enum { CENTURY = 2000 };

static const char MONTH_NAMES[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

typedef struct {
    uint64_t parts[PARTS], microseconds;
} Time;

#define NO_TIME ((Time){{1, 1, 1}, 0})

uint64_t time_to_number(const Time *time);
void time_from_number(uint64_t number, Time *time);

/* Whether there is such a day, and such a time of day. */
INLINE bool is_real_time(const uint64_t *parts) {
    static const uint8_t DAYS[] = {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    uint64_t year = parts[YEAR];
    bool leap = year % 4 == 0 && (year % 100 || year % 400 == 0);
    return year && parts[MONTH] <= 12 && parts[DAY] && parts[DAY] <= DAYS[parts[MONTH]] &&
           (leap || parts[MONTH] != 2 || parts[DAY] < 29) && parts[HOUR] < 24 && parts[MINUTE] < 60 &&
           parts[SECOND] < 60;
}
