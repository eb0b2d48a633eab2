/* Which column and family a value belongs to. Both are numbered as they are first needed. */
#pragma once

#include "../../support/intern.h"
#include "../rows/names.h"
#include "models.h"

/* The values that fill no slot. */
typedef enum { FOR_FORM, FOR_SWITCH, FOR_PLACE, PURPOSES } Purpose;

typedef struct Column {
    uint64_t last; /* or for the encoder, how many values it has had */
    /* The decoder's. `sure` is the model's only guess, if it has no route and the family has no memories. */
    Family *family;
    const Model *model;
    const uint64_t *sure;
    uint32_t number, family_number;
    ValueKind kind;
    uint32_t form;        /* 1 + the last that it named, if it names forms */
    struct Column *slots; /* the columns of that form */
} Column;

/* The slots of every form. */
typedef struct {
    Buffer slots;
    SlotRange *ranges;
} FormSlots;

INLINE const NamedSlot *slots_of(const FormSlots *forms, size_t form) {
    return (const NamedSlot *)forms->slots.at + forms->ranges[form].first;
}

/* Of one stream. */
typedef struct Columns {
    Job *job;
    Fault fault; /* for passing a limit */
    const FormSlots *forms;
    void (*begin)(struct Columns *columns, Column *column, bool is_first); /* the column, or its family too */
    Column **bare[PURPOSES];                                               /* by context */
    Interner families, uses;
    Buffer arena;
    Buffer used; /* by a form's use under one column: its columns */
    size_t count;
} Columns;

/* `contexts` are those of forms: groups, or 1 + items. */
Columns columns_new(Job *job, Fault fault, const FormSlots *forms, size_t contexts,
                    void (*begin)(Columns *, Column *, bool));

/* `scope` is a string's group, and 0 in a row. */
Column *bare_column_new(Columns *columns, Purpose purpose, size_t scope);
void find_slots(Columns *columns, Column *holder, size_t form, size_t scope);

INLINE Column *bare_column(Columns *columns, Purpose purpose, size_t context, size_t scope) {
    Column **column = &columns->bare[purpose][context];
    return *column ? *column : (*column = bare_column_new(columns, purpose, scope));
}

/* The columns of a form with slots, where `holder` names it. */
INLINE Column *slot_columns(Columns *columns, Column *holder, size_t form, size_t scope) {
    if (holder->form != form + 1) find_slots(columns, holder, form, scope);
    return holder->slots;
}
