/* The row model: codes which sequence each row belongs to, its form, and the values that fill it.
 *
 * Most values in a log have been seen before in a like spot: in the same case, after the same
 * neighbour, or in another message a moment ago. So the model makes a few guesses (guesses.h) and
 * codes which is right (values.h). Failing that, it spells the value out by a route (routes.h) that
 * the encoder picks (planner.h). spec/rows.md is the format, and uses the same words. */
#pragma once

#include "interleaving.h"
#include "names.h"
#include "stream.h"
#include "values.h"

/* A slot of a form, with the column and family that it had under its last holder. */
typedef struct {
    uint64_t family_key;
    const Column *holder;
    Column *column;
    Family *family;
} FormSlot;

typedef struct {
    ValueModel model;
    Forms forms;
    SlotRange *ranges;   /* by form */
    Buffer names, slots; /* a NamedSlot and a FormSlot for each slot */
    Bytes item;
    uint64_t *values;
    size_t count, most;
} RowModel;

/* A time says little about what follows it, but its week does. That is about 2^39 microseconds. */
enum { WEEK_SHIFT = 39 };

static SlotRange add_slots(RowModel *rows, Bytes form) {
    Job *job = rows->model.coder->job;
    SlotRange range = name_slots(job, &rows->names, form, rows->most);
    EXTEND(job, &rows->slots, FormSlot, range.count);
    return range;
}

static uint64_t *next_value(RowModel *rows) {
    require(rows->model.coder->job, rows->count < rows->most, "a form lacks a value");
    return &rows->values[rows->count++];
}

/* Strings and forms count from 1 here, and a new one has the next number. */
static uint64_t code_numbered(RowModel *rows, Slot *slot, uint64_t number, bool *is_new) {
    uint64_t *newest = &rows->model.memory.latest[slot->kind];
    number = code_value(&rows->model, slot, number);
    require(rows->model.coder->job, number && number <= *newest + 1,
            "a value names an unknown string or form");
    *is_new = number > *newest;
    *newest += *is_new;
    return number;
}

static void code_form(RowModel *rows, uint64_t column_key, uint64_t family_key, int depth);

static void code_slot(RowModel *rows, const FormSlot *form_slot, int code, int depth) {
    RowMemory *memory = &rows->model.memory;
    Slot slot;
    slot.column = form_slot->column, slot.family = form_slot->family;
    slot.kind = value_kind(code), slot.hex_digits = code % MAX_HEX + 1;
    uint64_t *value = next_value(rows), previous = memory->previous, coded;
    bool is_new = false;
    if (slot.kind == STRING_VALUE) {
        coded = code_numbered(rows, &slot, *value == NEW_STRING ? memory->latest[STRING_VALUE] + 1 : *value,
                              &is_new);
        if (is_new) code_form(rows, slot.column->key, slot.family->key, depth + 1);
        memory->string = coded;
    } else {
        coded = code_value(&rows->model, &slot, *value);
    }
    if (decoding(rows->model.coder)) *value = is_new ? NEW_STRING : coded;
    memory->before_previous = previous;
    memory->previous = slot.kind == TIME_VALUE ? coded >> WEEK_SHIFT : coded;
}

static void code_form(RowModel *rows, uint64_t column_key, uint64_t family_key, int depth) {
    RowMemory *memory = &rows->model.memory;
    Coder *coder = rows->model.coder;
    require(coder->job, depth <= MAX_NESTING, "strings are nested too deeply");
    Slot slot;
    const Column *holder = slot.column = registry_find(&memory->columns, hash(column_key, FORM_VALUE));
    slot.family = registry_find(&memory->families, hash(depth ? family_key : column_key, FORM_VALUE));
    slot.kind = FORM_VALUE;
    bool is_new;
    uint64_t *value = next_value(rows), form = code_numbered(rows, &slot, *value + 1, &is_new) - 1;
    if (decoding(coder)) *value = form;
    if (is_new) {
        Bytes text = forms_use(coder->job, &rows->forms, form, rows->item);
        rows->ranges[form] = add_slots(rows, text);
    }
    for (size_t i = 0; i < rows->ranges[form].count; i++) {
        FormSlot *own = (FormSlot *)rows->slots.at + rows->ranges[form].first + i;
        NamedSlot named = ((const NamedSlot *)rows->names.at)[rows->ranges[form].first + i];
        if (own->holder != holder || own->family_key != family_key) {
            own->holder = holder, own->family_key = family_key;
            own->column = registry_find(&memory->columns, hash3(holder->key, form, i));
            own->family = registry_find(&memory->families, hash3(family_key, named.name, named.kind));
        }
        code_slot(rows, own, named.code, depth);
    }
}

static RowModel *row_model_new(Coder *coder, const RowStream *stream, uint64_t *values) {
    Job *job = coder->job;
    RowModel *rows = NEW(job, RowModel, 1);
    ValueModel *model = &rows->model;
    model->coder = coder;
    model->profile = ROW_PROFILES[stream->mixed];
    model->guesses = chooser_new(coder, stream->values, stream->mixed);
    model->routes = chooser_new(coder, stream->values / 16, stream->mixed);
    model->distances = chooser_new(coder, stream->values, stream->mixed);
    int bits = clamp(bit_length(stream->values) + 2, 10, model->profile.memory_bits);
    if (!decoding(coder)) model->planner = planner_new(job, bits);
    model->memory.columns = registry_new(job, stream->values, sizeof(Column));
    model->memory.families = registry_new(job, stream->values, sizeof(Family));
    model->memory.recollections = NEW_TABLE(job, Recollection, bits);
    model->memory.shift = 64 - bits;
    model->memory.latest[STRING_VALUE] = stream->labels;
    rows->forms = forms_start(job, stream->forms, stream->text_size);
    rows->ranges = NEW(job, SlotRange, stream->forms.count);
    rows->values = values;
    rows->most = stream->values;
    return rows;
}

static void code_rows(Coder *coder, const RowStream *stream, uint64_t *cases, uint64_t *values) {
    RowModel *rows = row_model_new(coder, stream, values);
    RowMemory *memory = &rows->model.memory;
    Interleaving interleaving =
        interleaving_new(coder, stream->symbols, stream->alphabet.count, stream->rows, stream->mixed);
    for (size_t row = 0; row < stream->rows; row++) {
        memory->row_case = code_switch(&interleaving, cases[row], &memory->item);
        if (decoding(coder)) cases[row] = memory->row_case;
        memory->label = memory->row_case ? memory->row_case : interleaving.queues.fresh + 1;
        memory->item_pair = interleaving.items & UINT32_MAX;
        rows->item = item_spelling(coder->job, stream->alphabet, 2 * memory->item);
        code_form(rows, hash(0, memory->item), 0, 0);
    }
    require(coder->job, rows->count == rows->most, "values are left over");
}
