/* A string as a number form and the numbers that fill it: `task-42933` is `task-` and 42933.
 *
 * A date or time of day is one number, and the form keeps its spelling. ../codes.h lists the codes. */
#pragma once

#include "../times/calendar.h"

enum { MAX_SLOTS = 16 };

void put_digits(Job *job, Buffer *out, uint64_t value, int width);

/* Prints what a form's code stands for, given the number that it takes, if any. */
void put_field(Job *job, Buffer *out, int code, uint64_t number, Time *time);
