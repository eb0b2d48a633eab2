/* The inner loops of the search for coding rules, which _comsr/refine.py drives. None of this is format.
 *
 * evidence.h answers every condition at every position, once. A rule is then split by the condition that
 * saves most bits. At the end plan.c decides what the table lists, and coding/rules/ writes it. */
#pragma once

#include "../../coding/rules/lengths.h"
#include "../../coding/rules/table.h"
#include "evidence.h"

typedef struct Refinery Refinery;

/* Ends the search. */
Cover refine_finish(Job *job, Refinery *refinery);

/* `uses` are those of the forest. An open plan can code any symbol anywhere. */
Plan plan_make(Job *job, const Forest *forest, const Order *order, Uses uses, bool open);
