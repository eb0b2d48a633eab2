/* A string as a shape and the numbers that fill it: `task-42933` is `task-` and 42933.
 *
 * In a shape, FIELD and a code stand for digits. A date or time of day is one number,
 * microseconds since 0001-01-01, and its shape keeps the spelling. */
#ifndef CSR_SHAPES_H
#define CSR_SHAPES_H

#include "../times/calendar.h"

enum { MAX_SLOTS = 16 };

void put_digits(Job *job, Buffer *out, uint64_t value, int width);

/* Prints what a shape's code stands for, given the number that it takes, if any. */
void put_field(Job *job, Buffer *out, int code, uint64_t number, Time *time);

/* By shape: how many numbers it takes. */
void number_forms_count(Job *job, Strings shapes, Buffer *out);

void number_forms_fill(Job *job, Strings shapes, Numbers chosen, const Numbers *slots, size_t slot_count,
                       size_t limit, StringBuffer *out);

#endif
