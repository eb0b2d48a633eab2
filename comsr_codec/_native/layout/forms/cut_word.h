#pragma once

#include "cutter.h"

Cut cut_word;

/* Returns the end of the IPv4 address at p, or NULL. */
Cursor scan_address(Cursor p, Cursor end);
