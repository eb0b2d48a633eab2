#pragma once

#include "cutter.h"

/* The cuts of a row. */
Cut cut_json, cut_xml, cut_separated;
