/* Finding the number form of each string in a column. None of this is format. */
#pragma once

#include "../../layout/forms/number_forms.h"

/* How to read what is ambiguous: 01/02/2024, or a word such as 4e07. */
typedef enum { DAY_FIRST, MONTH_FIRST, HEXADECIMAL } Habit;

/* Slot k gets the k-th number of each string that has one. Returns the number of slots. */
size_t number_forms_split(Job *job, Strings strings, Habit habit, StringBuffer *forms, Buffer *slots);
