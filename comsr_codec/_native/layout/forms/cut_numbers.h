#pragma once

#include "cutter.h"

/* Times without a year fall in a leap year, so that 29 February is one. */
enum { LEAP_YEAR = 2000 };

/* Returns the end of the date or time of day at p, or NULL. With a site, it is cut too. */
Cursor scan_time(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* The same for a decimal number. */
Cursor scan_number(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* A variable: a number or a time if it is one and its site has them, else a string. */
void cut_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell);

/* Whether it is a number, with a unit or without. */
bool is_number(Cursor p, Cursor end);

/* Returns the way to cut a variable that is a new string. */
Cut *variable_cut(Cursor p, Cursor end, Cut *spell);
