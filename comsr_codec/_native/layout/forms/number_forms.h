/* A string as a shape and the numbers that fill it: `task-42933` is `task-` and 42933.
 *
 * In a shape, FIELD and a code stand for digits. A date or time of day is one number,
 * microseconds since 0001-01-01, and its shape keeps the spelling. */
#ifndef CSR_SHAPES_H
#define CSR_SHAPES_H

#include "../../support/arrays.h"

enum { FIELD = 1, MAX_SLOTS = 16, MAX_DIGITS = 19, MAX_HEX = 16, MAX_FRACTION = 6 };

typedef enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, PARTS } Part;

enum {
    CODE_FIELD = 0,      /* the byte FIELD itself */
    CODE_NUMBER = 'a',   /* + width - 1: the next number, padded with zeros to that width */
    CODE_HEX = 128,      /* + width - 1: the same in hexadecimal; + MAX_HEX more for capitals */
    CODE_TIME = 'T',     /* prints nothing: the next number becomes the time */
    CODE_PADDED = 'A',   /* + Part: that part of the time, two digits or, for the year, four */
    CODE_BARE = 'G',     /* + Part: the same without padding */
    CODE_FRACTION = '1', /* + digits - 1: the leading digits of the microseconds */
};

#define MICROSECONDS UINT64_C(1000000)

uint64_t time_from_parts(const uint64_t *parts);
void time_to_parts(uint64_t seconds, uint64_t *parts);

INLINE bool is_digit(uint8_t c) { return c >= '0' && c <= '9'; }
INLINE bool is_letter(uint8_t c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }
INLINE bool is_alphanumeric(uint8_t c) { return is_digit(c) || is_letter(c); }

INLINE bool is_code(int code, int first, int count) { return code >= first && code < first + count; }

typedef struct {
    uint64_t parts[PARTS], microseconds;
} Time;

#define NO_TIME ((Time){{1, 1, 1}, 0})

void put_digits(Job *job, Buffer *out, uint64_t value, int width);

/* Prints what a shape's code stands for, given the number that it takes, if any. */
void put_field(Job *job, Buffer *out, int code, uint64_t number, Time *time);

/* How to read what is ambiguous: 01/02/2024, or a word such as 4e07. */
typedef enum { DAY_FIRST, MONTH_FIRST, HEXADECIMAL } Habit;

/* Slot k gets the k-th number of each string that has one. Returns the number of slots. */
size_t number_forms_split(Job *job, Strings strings, Habit habit, StringBuffer *shapes, Buffer *slots);

/* By shape: how many numbers it takes. */
void number_forms_count(Job *job, Strings shapes, Buffer *out);

void number_forms_fill(Job *job, Strings shapes, Numbers chosen, const Numbers *slots, size_t slot_count,
                 size_t limit, StringBuffer *out);

#endif
