/* The codes of forms. In a form, FIELD and a code stand for text that is made from a value.
 * spec/blocks.md, 3, and spec/rows.md, 2, are the format. */
#pragma once

#include "characters.h"

enum { FIELD = 1, MAX_HEX = 16, MAX_FRACTION = 6 };

typedef enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, PARTS } Part;

/* Those of number forms. */
enum {
    CODE_FIELD = 0,      /* the byte FIELD itself */
    CODE_NUMBER = 'a',   /* + width - 1: the next number, padded with zeros to that width */
    CODE_HEX = 128,      /* + width - 1: the same in hexadecimal; + MAX_HEX more for capitals */
    CODE_TIME = 'T',     /* prints nothing: the next number becomes the time */
    CODE_PADDED = 'A',   /* + Part: that part of the time, two digits or, for the year, four */
    CODE_BARE = 'G',     /* + Part: the same without padding */
    CODE_FRACTION = '1', /* + digits - 1: the leading digits of the microseconds */
};

/* The codes that forms have beyond those of number forms. */
enum {
    CODE_SIGNED = 0xA0,      /* + decimals: the next number, signed, with so many digits after a point */
    CODE_MONTH_NAME = 'M',   /* of the time, in three letters */
    CODE_MILLISECONDS = 'N', /* of the time, without padding */
    CODE_SHORT_YEAR = 'Y',   /* of the time: the year's last two digits */
    CODE_STRING = 'S',       /* the next value: NEW_STRING, or 1 + a string's place in the pool */
    CODE_ITEM = 'V',         /* the spelling of the row's item */
    CODE_PHRASE = 'P',       /* the next phrase of the row's item: its text up to a <*> */
    CODE_PHRASE_WORD = 'R',  /* that phrase up to its first blank, which is dropped; the rest comes next */
    CODE_SKIP_PHRASE = 'Q',  /* prints nothing, and passes over that phrase */
};

INLINE bool is_code(int code, int first, int count) { return code >= first && code < first + count; }
