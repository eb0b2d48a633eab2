/* The names of a form's slots, by which both codings of rows put them in families. spec/rows.md, 5. */
#pragma once

#include "../../layout/forms/forms.h"

typedef struct {
    uint64_t name;
    uint8_t code, kind;
} NamedSlot;

typedef struct {
    size_t first, count;
} SlotRange;

/* A slot whose name is that of one of so many before it gets another. */
enum { NAMESAKE_REACH = 64 };

/* Adds the form's slots to `slots`, which may hold `most`. A slot is named by the last two words before it
 * or, with none, after the slot before it. */
static inline SlotRange name_slots(Job *job, Buffer *slots, Bytes form, size_t most) {
    SlotRange range = {COUNT(*slots, NamedSlot), 0};
    uint64_t word = 0, word_before = 0, name = 0;
    bool in_word = false;
    for (size_t i = 0; i < form.size && (i || memchr(form.at, FIELD, form.size)); i++) {
        uint8_t byte = form.at[i];
        bool letter = is_alphanumeric(byte) || byte > 127;
        if (letter && !in_word) word_before = word, word = 0;
        if ((in_word = letter)) word = hash(word, byte);
        if (byte != FIELD || !value_kind(form.at[++i])) continue;
        name = word ? hash(word, word_before) : hash(name, 0);
        word = word_before = 0;
        for (size_t back = MIN(range.count, NAMESAKE_REACH); back; back--)
            if (((const NamedSlot *)slots->at)[range.first + range.count - back].name == name)
                name = hash(name, 1);
        require(job, range.first + range.count++ < most, "a form lacks a value");
        PUSH(job, slots, NamedSlot, ((NamedSlot){name, form.at[i], (uint8_t)value_kind(form.at[i])}));
    }
    return range;
}
