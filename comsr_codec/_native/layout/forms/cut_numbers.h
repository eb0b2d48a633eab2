#pragma once

#include "cutter.h"

/* Returns the end of the date or time of day at p, or NULL. With a site, it is cut too. */
Cursor scan_time(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* The same for a decimal number. */
Cursor scan_number(Cutter *cutter, Site *site, Cursor p, Cursor end);

/* A variable: a number or a time if it is one and its site has them, else a string. */
void cut_variable(Cutter *cutter, Cursor p, Cursor end, Cut *spell);
