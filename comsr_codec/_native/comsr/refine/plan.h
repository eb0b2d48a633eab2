/* Decides which consequents each rule lists, and which it leaves to its escape. */
#pragma once

#include "../../coding/rules/table.h"
#include "../../coding/rules/uses.h"

/* `uses` are those of the forest. An open plan can code any symbol anywhere. */
Plan plan_make(Job *job, const Forest *forest, const Order *order, Uses uses, bool open);
