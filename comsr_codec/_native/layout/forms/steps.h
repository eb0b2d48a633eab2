/* A form, made ready for rendering: steps, each of which copies some fixed text and then prints one thing. */
#pragma once

#include "forms.h"

typedef enum {
    STEP_END,
    STEP_STRING,
    STEP_ITEM,
    STEP_TIME,     /* takes the time, and prints nothing */
    STEP_INTEGER,  /* signed */
    STEP_DECIMAL,  /* signed, with `detail` digits after a point */
    STEP_PADDED,   /* to `detail` digits */
    STEP_HEX,      /* `detail` is the code */
    STEP_DATE,     /* a stretch of the form with parts of the date: eight bytes that follow the fixed text */
    STEP_CLOCK,    /* hour, minute and second, with the byte `detail` between them */
    STEP_FRACTION, /* its first `detail` digits */
    STEP_PART,     /* any other part of the time of day; `detail` is the code */
} StepKind;

typedef struct {
    uint32_t size; /* of the fixed text */
    uint8_t kind, detail;
} Step;

/* Fixed text is copied so many bytes at a time, and so many can be read after it. */
enum { WIDE_MOVE = 32 };

typedef struct {
    const Step *steps;
    const uint8_t *text; /* of all the steps, end to end */
    size_t size;         /* of the form */
} FormSteps;

FormSteps form_steps(Job *job, Buffer *arena, Bytes form);
