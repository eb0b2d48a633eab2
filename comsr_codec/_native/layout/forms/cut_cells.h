#ifndef CSR_CUT_CELLS_H
#define CSR_CUT_CELLS_H

#include "cutter.h"

/* The cuts of a row. */
Cut cut_json, cut_xml, cut_separated;

#endif
