/* The 1x1 rules at the end of a code set, listed per window in code set order. */
#pragma once

#include "windows.h"

typedef struct {
    uint8_t local[2];
} Pair;

typedef struct {
    size_t first, end; /* the windows listed */
    size_t *starts;    /* by window, from `first` */
    Pair *pairs;
    size_t rules; /* the size of the base, if every window is listed */
} Base;

/* Lists windows from `first` on, up to `end` or as many as fit in `room` pairs.
 * With `given`, the base is those rules, sorted by X, with their stated supports. Without,
 * it is ComSR_ful's: every 1x1 rule that holds in a window, its support counted in windows.
 * Unless `plain_too`, plain windows get empty lists, for their cost can be told without. */
Base base_list(Job *job, const Windows *windows, const Rules *given, size_t first, size_t end, size_t room,
               bool plain_too);
void base_free(Base *base);
