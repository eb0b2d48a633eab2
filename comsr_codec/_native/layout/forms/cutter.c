#include "cutter.h"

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

void cut_form(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    size_t start = cutter->form.size, at = COUNT(cutter->values, uint64_t);
    PUSH(cutter->job, &cutter->values, uint64_t, 0);
    (cutter->depth < MAX_NESTING ? spell : cut_literal)(cutter, p, end);
    uint32_t form = intern(cutter->job, &cutter->forms, form_since(cutter, start));
    ((uint64_t *)cutter->values.at)[at] = form;
    cutter->form.size = start;
}

void cut_string(Cutter *cutter, Cursor p, Cursor end, Cut *spell) {
    size_t known = cutter->strings.count;
    bool is_label = p < end && same_bytes(span(p, end), cutter->label);
    size_t string = is_label ? cutter->label_place : intern(cutter->job, &cutter->strings, span(p, end));
    cut_value(cutter, CODE_STRING, string < known ? string + 1 : NEW_STRING);
    if (string < known) return;
    uint64_t place = cutter->place;
    cutter->place = hash(place, CODE_STRING);
    cutter->depth++;
    cut_form(cutter, p, end, spell);
    cutter->depth--;
    cutter->place = place;
}
