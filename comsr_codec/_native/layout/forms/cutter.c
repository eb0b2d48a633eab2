#include "cutter.h"

#include "known_forms.h"

void cut_literal(Cutter *cutter, Cursor p, Cursor end) {
    cutter->place = hash_bytes(cutter->place, p, end);
    for (Cursor mark; (mark = memchr(p, FIELD, (size_t)(end - p))); p = mark + 1) {
        buffer_append(cutter->job, &cutter->form, span(p, mark));
        cut_code(cutter, CODE_FIELD);
    }
    buffer_append(cutter->job, &cutter->form, span(p, end));
}

Site *cut_site(Cutter *cutter) {
    Site *site = &cutter->sites[cutter->place >> (64 - SITE_BITS)];
    if (site->key != (uint32_t)cutter->place) *site = (Site){.key = (uint32_t)cutter->place};
    return site;
}

SlotNote *cut_note(Cutter *cutter) {
    Buffer *notes = &cutter->notes;
    for (; notes->size; notes->size -= sizeof(SlotNote)) {
        SlotNote *last = (SlotNote *)(notes->at + notes->size) - 1;
        if (last->offset == cutter->form.size) return last;
        if (last->offset < cutter->form.size) break;
    }
    PUSH(cutter->job, notes, SlotNote, (SlotNote){.offset = cutter->form.size});
    return (SlotNote *)(notes->at + notes->size) - 1;
}

void cut_form(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    if (cutter->depth < MAX_NESTING && cut_as_known(cutter, p, end)) return;
    size_t start = cutter->form.size, at = COUNT(cutter->values, uint64_t), notes = cutter->notes.size;
    uint64_t place = cutter->place;
    PUSH(cutter->job, &cutter->values, uint64_t, 0);
    (cutter->depth < MAX_NESTING ? spell : cut_literal)(cutter, p, end);
    size_t known = cutter->forms.count;
    uint32_t form = intern(cutter->job, &cutter->forms, form_since(cutter, start));
    ((uint64_t *)cutter->values.at)[at] = form;
    if (form < known) keep_form(cutter, place, start, form, span(p, end));
    cutter->form.size = start, cutter->notes.size = notes;
}

void cut_new_string(Cutter *cutter, uint64_t place, Cursor p, Cursor end, Cut *spell) {
    uint64_t outer = cutter->place;
    cutter->place = hash(place, CODE_STRING);
    cutter->depth++;
    cut_form(cutter, p, end, spell);
    cutter->depth--;
    cutter->place = outer;
}

void cut_string(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    size_t known = cutter->strings.count;
    bool is_label = p < end && same_bytes(span(p, end), cutter->label);
    size_t string = is_label ? cutter->label_place : intern(cutter->job, &cutter->strings, span(p, end));
    SlotNote *note = cut_note(cutter);
    note->place = cutter->place, note->string = span(p, end), note->spell = note->spell ? note->spell : spell;
    cut_value(cutter, CODE_STRING, string < known ? string + 1 : NEW_STRING);
    if (string >= known) cut_new_string(cutter, cutter->place, p, end, spell);
}
