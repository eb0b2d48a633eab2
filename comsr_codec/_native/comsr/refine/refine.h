/* The inner loops of the search for coding rules, which _comsr/refine.py drives. None of this is format.
 *
 * evidence.h answers every condition at every position, once. A rule is then split by the condition that
 * saves most bits. At the end plan.h decides what the table lists, and coding/rules/ writes it. */
#pragma once

#include "../../coding/rules/lengths.h"
#include "evidence.h"

typedef struct Refinery Refinery;

/* Starts with the 1x1 rules, and counts how they are used. There is a lane for each of `newcomers`. */
Refinery *refine_start(Job *job, Symbols symbols, size_t items, Numbers newcomers);

/* The number of distinct pairs of a last item and the next. */
size_t refine_pairs(const Refinery *refinery);

/* Gathers the evidence for the kinds of condition, which must be done before any is proposed.
 * Gives refine_length for each 1x1 rule. */
void refine_prepare(Job *job, Refinery *refinery, unsigned kinds, size_t echo_shift, Buffer *lengths);

/* About the bits that a rule's positions take, and so the most that splitting it could save. */
size_t refine_length(Job *job, const Refinery *refinery, size_t rule);

/* Finds the best condition to add to a rule on a sample of its positions, and weighs it on them all.
 * Returns the bits that it saves, of the items and the table together, or 0. */
size_t refine_propose(Job *job, Refinery *refinery, size_t rule, size_t *steps);

/* Adds the candidate that was proposed last, and returns the first of the two new rules. */
size_t refine_accept(Job *job, Refinery *refinery);

/* Takes back all the candidates that were added, and ends the search. */
void refine_abandon(Job *job, Refinery *refinery);

/* Ends the search. */
Cover refine_finish(Job *job, Refinery *refinery);
