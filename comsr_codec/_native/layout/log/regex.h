/* Searching ASCII text by a program that _layout/log/cases/programs.py makes of a regular expression. */
#pragma once

#include "../scan.h"

typedef enum { NOT_FOUND, IS_FOUND, UNDECIDED } Outcome;

typedef struct {
    const uint64_t *code;
    size_t size;
    Bytes sign; /* text that every match has, `offset` bytes from its start */
    size_t offset;
} Program;

/* It is undecided if the text is not ASCII, or takes too many steps. */
Outcome regex_search(const Program *program, Bytes text, Bytes *group);
