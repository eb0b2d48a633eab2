#include "columns.h"

Columns columns_new(Job *job, Fault fault, const FormSlots *forms, size_t contexts,
                    void (*begin)(Columns *, Column *, bool)) {
    Column **bare = NEW(job, Column *, 4 * contexts);
    return (Columns){
        job, fault, forms, begin,
        .bare = {[FOR_FORM] = bare, [FOR_PLACE] = bare + contexts, [FOR_SWITCH] = bare + 2 * contexts}};
}

static Column *columns_take(Columns *columns, size_t count) {
    within_limit(columns->job, columns->fault, columns->count + count, MOST_COLUMNS);
    return arena_take(columns->job, &columns->arena, count * sizeof(Column));
}

static void column_begin(Columns *columns, Column *column, size_t scope, uint64_t name, ValueKind kind) {
    const uint64_t key[] = {name, scope * VALUE_KINDS + kind};
    size_t known = columns->families.count;
    column->family_number =
        intern(columns->job, &columns->families, (Bytes){(const uint8_t *)key, sizeof key});
    within_limit(columns->job, columns->fault, columns->families.count, MOST_FAMILIES);
    column->number = (uint32_t)columns->count++;
    column->kind = kind;
    columns->begin(columns, column, column->family_number == known);
}

Column *bare_column_new(Columns *columns, Purpose purpose, size_t scope) {
    Column *column = columns_take(columns, 1);
    column_begin(columns, column, scope, purpose, purpose == FOR_FORM ? FORM_VALUE : NO_VALUE);
    return column;
}

void find_slots(Columns *columns, Column *holder, size_t form, size_t scope) {
    uint8_t key[8];
    store_word(key, (uint64_t)form * MOST_COLUMNS + holder->number);
    size_t use = intern_within(columns->job, &columns->uses, (Bytes){key, SHORT_STRING}, sizeof key);
    if (use == COUNT(columns->used, Column *)) {
        size_t count = columns->forms->ranges[form].count;
        const NamedSlot *slots = slots_of(columns->forms, form);
        Column *made = columns_take(columns, count);
        PUSH(columns->job, &columns->used, Column *, made);
        for (size_t i = 0; i < count; i++)
            column_begin(columns, &made[i], scope, slots[i].name, slots[i].kind);
    }
    holder->form = (uint32_t)form + 1;
    holder->slots = ((Column **)columns->used.at)[use];
}
