/* The inner loops of the search for coding rules, which _comsr/refine.py drives. None of this is format.
 *
 * evidence.h answers every condition at every position, once. A rule is then split by the condition that
 * saves most bits. At the end plan.h decides what the table lists, and coding/rules/ writes it. */
#pragma once

#include "../../coding/rules/lengths.h"
#include "evidence.h"

typedef struct Refinery Refinery;

/* Ends the search. */
Cover refine_finish(Job *job, Refinery *refinery);
