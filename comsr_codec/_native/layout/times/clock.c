/* Gives stamps the year, date and zone that they lack. _layout/log/clock.py says by what rule. */
#include <time.h>

#include "../../binding/kernel.h"
#include "stamps.h"

CONSTANT(LACKS_ZONE)
CONSTANT(LACKS_YEAR)
CONSTANT(LACKS_DATE)
CONSTANT(LACKS_TIME)

#define HOUR_SPAN (3600 * SECOND_SPAN)
#define NO_MOMENT INT64_MIN

/* How far a line may be out of order, and still not be taken for one of the year or the day before. */
#define YEAR_SLACK (30 * DAY_SPAN)
#define DAY_SLACK (2 * HOUR_SPAN)

/* In the years 1 to 9999. */
INLINE bool is_in_calendar(int64_t time) { return time >= -UNIX_EPOCH && time < 2932897 * DAY_SPAN; }

INLINE bool needs_completing(int64_t time, uint8_t lacks) {
    return lacks & (LACKS_YEAR | LACKS_DATE) && is_in_calendar(time);
}

/* The latest time up to `bound` that has this one's day and time of day. */
static int64_t in_latest_year(int64_t time, int64_t bound, bool *skips_years) {
    Time written, last;
    time_from_number((uint64_t)(time + UNIX_EPOCH), &written);
    time_from_number((uint64_t)(bound + UNIX_EPOCH), &last);
    for (written.parts[YEAR] = last.parts[YEAR]; written.parts[YEAR]; written.parts[YEAR]--) {
        if ((time = (int64_t)time_to_number(&written) - UNIX_EPOCH) > bound) continue;
        if (is_real_time(written.parts)) return time;
        *skips_years = true;
    }
    return NO_MOMENT;
}

/* Goes back from the last time, which is to be no later than `end`, counted from the year 1. If
 * `is_followed`, that is the time of a later line. `skips_years` says that a 29 February fell in a year that
 * has none. */
KERNEL(times_complete, (numbers, times)(bytes, lacks)(size, end)(flag, is_followed),
       (numbers, times)(flag, skips_years)) {
    require(job, in->lacks.size == in->times.count, "the times and their flags differ in number");
    int64_t *times = EXTEND(job, &out->times, int64_t, in->times.count);
    int64_t later = (int64_t)(in->end - (uint64_t)UNIX_EPOCH);
    bool is_followed = in->is_followed;
    for (size_t i = in->times.count; i--;) {
        if (!needs_completing(times[i] = (int64_t)in->times.at[i], in->lacks.at[i])) continue;
        if (!is_in_calendar(later)) later = NO_MOMENT;
        else if (in->lacks.at[i] & LACKS_DATE) {
            later += is_followed * DAY_SLACK;
            later -= ((later - times[i]) % DAY_SPAN + DAY_SPAN) % DAY_SPAN;
        } else later = in_latest_year(times[i], later + is_followed * YEAR_SLACK, &out->skips_years);
        times[i] = later, is_followed = true;
    }
}

/* Keeps of the times that need completing the first and last of each run within a day, or without a date
 * within an hour. Those between them go the same way. */
KERNEL(times_thin, (numbers, times)(bytes, lacks), (numbers, times)(bytes, lacks)) {
    require(job, in->lacks.size == in->times.count, "the times and their flags differ in number");
    int64_t last_unit = NO_MOMENT;
    for (size_t i = 0, run = 0; i < in->times.count; i++) {
        int64_t time = (int64_t)in->times.at[i];
        if (!needs_completing(time, in->lacks.at[i])) continue;
        int64_t unit = time / (in->lacks.at[i] & LACKS_DATE ? HOUR_SPAN : DAY_SPAN);
        run = unit == last_unit ? run + 1 : 0, last_unit = unit;
        if (run > 1) out->times.size -= sizeof time, out->lacks.size--;
        PUSH(job, &out->times, int64_t, time);
        PUSH(job, &out->lacks, uint8_t, in->lacks.at[i]);
    }
}

static int64_t local_offset(int64_t moment) {
    time_t seconds = (time_t)((moment + UNIX_EPOCH) / SECOND_SPAN - UNIX_EPOCH / SECOND_SPAN);
    struct tm local;
    return localtime_r(&seconds, &local) ? local.tm_gmtoff * SECOND_SPAN : 0;
}

/* An hour that comes twice is the first, until the log goes back in it by more than lines stray. */
static int64_t near_change(int64_t time, int64_t before, int64_t after, int64_t previous) {
    if (local_offset(time - after) != after) return time - before;
    bool has_gone_back = previous > time - before + HOUR_SPAN / 12 && previous <= time - after + HOUR_SPAN;
    return time - (local_offset(time - before) != before || has_gone_back ? after : before);
}

KERNEL(times_to_utc, (numbers, times)(bytes, lacks)(bytes, offsets), (numbers, moments)) {
    size_t count = in->times.count;
    require(job, in->lacks.size == count && in->offsets.size == count * sizeof(int16_t),
            "the times and their flags differ in number");
    int64_t *moments = EXTEND(job, &out->moments, int64_t, count);
    int64_t day = NO_MOMENT, previous = NO_MOMENT, before = 0, after = 0;
    tzset();
    for (size_t i = 0; i < count; i++) {
        int64_t time = (int64_t)in->times.at[i];
        if (in->lacks.at[i] & LACKS_TIME || !is_in_calendar(time)) time = NO_MOMENT;
        else if (!(in->lacks.at[i] & LACKS_ZONE))
            time -= ((const int16_t *)in->offsets.at)[i] * 60 * SECOND_SPAN;
        else {
            if (day != time / DAY_SPAN) {
                day = time / DAY_SPAN;
                before = local_offset((day - 2) * DAY_SPAN), after = local_offset((day + 2) * DAY_SPAN);
            }
            previous = time = before == after ? time - before : near_change(time, before, after, previous);
        }
        moments[i] = is_in_calendar(time) ? time : NO_MOMENT;
    }
}
