/* The routes by which a value is spelled out when no guess is right. */
#pragma once

#include "guesses.h"

/* A route below GUESSES gives the value's distance from that guess. */
typedef enum {
    FROM_ZERO = GUESSES,
    FRESH,     /* the next string or form; for a number, as many even bits as its hexadecimal digits hold */
    BY_INDEX,  /* one of the values that the family has had spelled out, by its index */
    BY_AGE,    /* the same, counting from the newest */
    BY_STRIDE, /* the same, counting from the last one picked */
    ROUTES,
    RELINK = ROUTES, /* no route: the column is linked to another family, and a route follows */
    ROUTE_BITS = 5,
} Route;

/* A distance is counted in one of these, of which the value is a multiple. Times are microseconds. */
enum { UNIT_BITS = 4, UNIT_COUNT = 1 << UNIT_BITS, HOUR_UNIT = 14 };
static const uint64_t UNITS[UNIT_COUNT] = {1,       4,        8,          10,         60,    100,
                                           1000,    1024,     10000,      60000,      86400, 100000,
                                           1000000, 60000000, 3600000000, 86400000000};

/* How the encoder is to spell out a value. */
typedef struct {
    Route route;
    uint32_t unit;
    uint64_t index;
    size_t relink; /* how far back on the trail the new link is, or 0 */
} Plan;
