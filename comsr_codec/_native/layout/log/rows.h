/* A log's rows. _layout/log/ finds their templates and cases, from the forms that ../forms/ makes of them. */
#pragma once

#include "../scan.h"

/* Divides a log into rows: each a line that is not blank, with the blank ones after it. What comes before
 * the first such line is a row too, which is no event. `lines` gets the events' lines, each ended by
 * a line feed. */
void log_rows(Job *job, View *view, Buffer *ends, Buffer *lines);
