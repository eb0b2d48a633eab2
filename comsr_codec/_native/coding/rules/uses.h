/* Counts how often each rule is used with each consequent. */
#pragma once

#include "lanes.h"

typedef struct {
    uint32_t rule, consequent, count;
    uint32_t number; /* in order of first occurrence */
} Use;

typedef struct {
    Use *at;
    size_t count;
    uint32_t *starts;  /* by rule: its first use. They are in order of rule, then of consequent. */
    uint32_t *numbers; /* by position, round by round: the number of its use */
    size_t numbered;   /* all numbers are below this */
} Uses;

/* Counts the uses of the 1x1 rules, in a lane for each of `newcomers`. */
Uses uses_count(Job *job, const Order *order, Symbols symbols, Numbers newcomers);

/* Rules, and how they cover the symbols. */
typedef struct {
    Forest forest;
    Order order;
    Uses uses;
    size_t positions, lanes;
} Cover;
