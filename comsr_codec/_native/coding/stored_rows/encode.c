/* Lays the values out as two sheets: the rows, and the strings. A family whose slot first names some strings
 * has those as its group. The strings are numbered group by group, and the forms as they come up in the
 * sheets. */
#include "../../binding/kernel.h"
#include "choose.h"
#include "switches.h"

/* The cases and values must be ones that forms_render takes. Models beyond the limits are a FAULT_BUDGET. */
DECLARE_KERNEL(stored_rows_encode,
               (numbers, cases)(numbers, values)(strings, forms)(symbols, symbols)(strings,
                                                                                   alphabet)(size, text_size),
               (strings, forms)(numbers, homes)(numbers, groups)(bytes, string_models)(bytes, string_steps)(
                   bytes, string_bits)(bytes, row_models)(bytes, row_steps)(bytes, row_bits))

/* A string that is no label. Here strings go by their numbers in the values. */
typedef struct {
    uint32_t start, end; /* of its form and values, those of its own new strings included */
    uint32_t after;      /* the first string that begins after it */
    uint32_t next;       /* in its group */
    uint32_t number;     /* in the format */
} Spelling;

typedef struct {
    uint32_t first, last; /* of its group's strings */
} Members;

typedef struct {
    Columns columns;
    Sheet sheet;
    Outset outset;
    Buffer columns_made, facts, families, members;
    const size_t *used_forms;
    uint32_t label;
} Stream;

typedef struct {
    Job *job;
    const In_stored_rows_encode *in;
    Out_stored_rows_encode *out;
    Forms forms;
    FormSlots slots;
    uint32_t *homes, *form_numbers;
    size_t used_forms, numbered_strings;
    Buffer spellings; /* from string 0 on */
    size_t item;      /* 1 + the row's */
} Encoder;

INLINE Spelling *spelling_of(const Encoder *encoder, size_t string) {
    return (Spelling *)encoder->spellings.at + string;
}

static void begin_column(Columns *columns, Column *column, bool is_first) {
    Stream *stream = (Stream *)columns;
    Job *job = columns->job;
    PUSH(job, &stream->facts, ColumnFacts,
         ((ColumnFacts){column->family_number, 0, (uint32_t)stream->sheet.count, column->kind,
                        .model = NULL}));
    PUSH(job, &stream->columns_made, Column *, column);
    if (!is_first) return;
    PUSH(job, &stream->families, Family,
         ((Family){.next = column->kind == FORM_VALUE ? *stream->used_forms : 0}));
    EXTEND(job, &stream->members, Members, 1);
}

static Stream stream_new(Encoder *encoder, size_t contexts, size_t most) {
    Job *job = encoder->job;
    return (Stream){columns_new(job, FAULT_BUDGET, &encoder->slots, contexts, begin_column),
                    {.values = NEW(job, uint64_t, most + 1) + 1,
                     NEW(job, uint32_t, most),
                     NEW(job, uint32_t, most),
                     NEW(job, uint32_t, most)},
                    {0, COUNT(encoder->out->groups, uint64_t), encoder->used_forms},
                    .used_forms = &encoder->used_forms};
}

INLINE void put(Stream *stream, Column *column, uint64_t value) {
    column->last++;
    size_t at = stream->sheet.count++;
    stream->sheet.values[at] = value, stream->sheet.columns[at] = column->number,
    stream->sheet.labels[at] = stream->label;
}

/* Returns the form that the value at `at` names, and completes it if it is new. */
INLINE size_t meet_form(Encoder *encoder, size_t at) {
    Job *job = encoder->job;
    require(job, at < encoder->in->values.count, "a form lacks a value");
    uint64_t form = encoder->in->values.at[at];
    if (form < encoder->forms.used) return form;
    Bytes whole =
        forms_use(job, &encoder->forms, form, item_spelling(job, encoder->in->alphabet, 2 * encoder->item));
    encoder->homes[form] =
        same_bytes(whole, string_at(encoder->in->forms, form)) ? 0 : (uint32_t)encoder->item;
    encoder->slots.ranges[form] = name_slots(job, &encoder->slots.slots, whole, encoder->in->values.count);
    return form;
}

/* Notes where the new string at `at` and those within it lie. Returns its end. */
static size_t meet_string(Encoder *encoder, size_t at, int depth) {
    Job *job = encoder->job;
    require(job, depth <= MAX_NESTING, "strings are nested too deeply");
    size_t string = COUNT(encoder->spellings, Spelling), form = meet_form(encoder, at);
    EXTEND(job, &encoder->spellings, Spelling, 1)->start = (uint32_t)at++;
    for (size_t i = 0; i < encoder->slots.ranges[form].count; i++) {
        require(job, at < encoder->in->values.count, "a form lacks a value");
        if (encoder->in->values.at[at++] == NEW_STRING &&
            slots_of(&encoder->slots, form)[i].kind == STRING_VALUE)
            at = meet_string(encoder, at, depth + 1);
    }
    spelling_of(encoder, string)->end = (uint32_t)at;
    spelling_of(encoder, string)->after = (uint32_t)COUNT(encoder->spellings, Spelling);
    return at;
}

static void number_form(Encoder *encoder, size_t form) {
    encoder->form_numbers[form] = (uint32_t)++encoder->used_forms;
    strings_push(encoder->job, &encoder->out->forms, string_at(encoder->in->forms, form));
    PUSH(encoder->job, &encoder->out->homes, uint64_t, encoder->homes[form]);
}

/* Puts a row or a string, whose first new string is `string`, on the sheet. Returns the end of its values. */
INLINE size_t lay_out(Encoder *encoder, Stream *stream, size_t at, size_t string, size_t context,
                      size_t scope) {
    Numbers values = encoder->in->values;
    Column *holder = bare_column(&stream->columns, FOR_FORM, context, scope);
    size_t form = meet_form(encoder, at++), count = encoder->slots.ranges[form].count;
    if (!encoder->form_numbers[form]) number_form(encoder, form);
    put(stream, holder, encoder->form_numbers[form] - 1);
    Column *columns = count ? slot_columns(&stream->columns, holder, form, scope) : NULL;
    for (size_t i = 0; i < count; i++) {
        require(encoder->job, at < values.count, "a form lacks a value");
        uint64_t value = values.at[at++];
        if (columns[i].kind == STRING_VALUE && value == NEW_STRING) {
            if (string == COUNT(encoder->spellings, Spelling)) meet_string(encoder, at, 1);
            Members *members = (Members *)stream->members.at + columns[i].family_number;
            *(members->first ? &spelling_of(encoder, members->last)->next : &members->first) =
                (uint32_t)string;
            value = members->last = (uint32_t)string;
            at = spelling_of(encoder, value)->end, string = spelling_of(encoder, value)->after;
        }
        put(stream, &columns[i], value);
    }
    return at;
}

static void put_switch(Encoder *encoder, Stream *stream, Queues *queues, uint64_t row_case) {
    uint32_t waiting = next_symbol(queues, queues->current), symbol = next_symbol(queues, row_case - 1);
    Column *column = bare_column(&stream->columns, FOR_SWITCH, switch_context(waiting, encoder->item), 0);
    size_t sequence = row_case - 1;
    require(encoder->job, !row_case || (symbol != END && sequence <= queues->fresh),
            "a case comes out of order");
    if (!row_case || sequence == queues->current) {
        put(stream, column, row_case ? SWITCH_GOES_ON : SWITCH_NO_EVENT);
    } else if (sequence == queues->fresh) {
        put(stream, column, SWITCH_FRESH);
        queues_switch(queues, queues_begin(queues));
    } else {
        put(stream, column, SWITCH_QUEUE + item_of(symbol));
        Queue *queue = &queues->by_item[item_of(symbol)];
        size_t at = MIN(queues->places[sequence], queue->end - 1), members = queue->end - queue->oldest;
        while (queue->sequences[at] != sequence) at--; /* it has moved up as gaps were closed */
        uint64_t place = at - queue->oldest;
        if (members > 1)
            put(stream, bare_column(&stream->columns, FOR_PLACE, item_of(symbol), 0),
                3 * place < members - 1 ? place : place - members);
        queues_leave(queues, queue, at);
    }
    encoder->item = row_case ? 1 + queues_take(queues) : 0;
    stream->label = (uint32_t)(row_case ? row_case : 1 + queues->fresh);
}

/* Numbers the groups of a stream's families from `family` on, and notes the first string of each. */
static void number_groups(Encoder *encoder, Stream *stream, size_t family, Buffer *firsts) {
    for (; family < COUNT(stream->families, Family); family++) {
        size_t first = ((const Members *)stream->members.at)[family].first,
               before = encoder->numbered_strings;
        if (!first) continue;
        ((Family *)stream->families.at)[family].has_group = true;
        ((Family *)stream->families.at)[family].next = before + 1;
        for (size_t string = first; string; string = spelling_of(encoder, string)->next)
            spelling_of(encoder, string)->number = (uint32_t)++encoder->numbered_strings;
        PUSH(encoder->job, &encoder->out->groups, uint64_t, encoder->numbered_strings - before);
        PUSH(encoder->job, firsts, size_t, first);
    }
}

/* Sorts the places by family, and gives the strings on the sheet their numbers in the format. */
static void finish_sheet(const Encoder *encoder, Stream *stream) {
    Sheet sheet = stream->sheet;
    sheet.facts = (ColumnFacts *)stream->facts.at, sheet.column_count = stream->columns.count;
    sheet.families = (Family *)stream->families.at;
    stream->outset.families = sheet.family_count = COUNT(stream->families, Family);
    sheet.starts = NEW(encoder->job, uint32_t, sheet.family_count + 2);
    sheet.places = NEW(encoder->job, uint32_t, sheet.count + AHEAD);
    for (size_t i = 0; i < sheet.column_count; i++)
        sheet.starts[sheet.facts[i].family + 2] += sheet.facts[i].count =
            (uint32_t)((Column **)stream->columns_made.at)[i]->last;
    for (size_t i = 0; i < sheet.family_count; i++) sheet.starts[i + 2] += sheet.starts[i + 1];
    const Spelling *spellings = spelling_of(encoder, 0);
    size_t strings = COUNT(encoder->spellings, Spelling);
    for (uint32_t at = 0, string = 0; at < sheet.count; at++) {
        const ColumnFacts *column = &sheet.facts[sheet.columns[at]];
        sheet.places[sheet.starts[column->family + 1]++] = at;
        sheet.strings[at] = string;
        if (column->kind != STRING_VALUE) continue;
        require(encoder->job, sheet.values[at] < strings, "a value names an unknown string");
        sheet.values[at] = string = spellings[sheet.values[at]].number;
    }
    stream->sheet = sheet;
}

/* Writes the raw bits. Leaves the extents of the steps in place of the codes' numbers, and returns their
 * count. */
static size_t write_bits(Job *job, Sheet sheet, Codes codes, Buffer *out) {
    uint8_t *start = (uint8_t *)sheet.values; /* the bits never overtake the values, which have served */
    size_t steps = 0, size = 0;
    uint64_t held = 0;
    for (size_t at = 0; at < sheet.count; at++) {
        Code code = codes.codes[sheet.facts[sheet.columns[at]].first_code + codes.numbers[at]];
        steps += (codes.numbers[steps] = code.extent) != NO_EXTENT;
        unsigned filled = size % 64;
        store_word(start + size / 64 * 8, held |= code.raw << filled);
        if (filled + code.bits >= 64) held = code.raw >> (64 - filled);
        size += code.bits;
    }
    if (size % 64) store_word(start + size / 64 * 8, held);
    buffer_append(job, out, (Bytes){start, (size + 7) / 8});
    return steps;
}

static void write_steps(Job *job, const Extent *extents, size_t count, Buffer *out) {
    size_t room = WORD_BYTES * (count + 1) + 2 * STATE_BYTES;
    uint8_t *end = NEW(job, uint8_t, room) + room, *at = end;
    uint64_t first = LEAST_STATE, second = LEAST_STATE;
    while (count--) {
        uint64_t state = ans_put(second, &at, extents[count]);
        second = first, first = state;
    }
    ans_flush(second, &at, STATE_BYTES), ans_flush(first, &at, STATE_BYTES);
    buffer_append(job, out, span(at, end));
}

static void write_stream(const Encoder *encoder, Stream *stream, Buffer *models, Buffer *steps,
                         Buffer *bits) {
    Sheet *sheet = &stream->sheet;
    finish_sheet(encoder, stream);
    Codes codes = choose_models(encoder->job, sheet);
    ModelCoder coder = {.coder = encoder_start(encoder->job, models)};
    code_families(&coder, &stream->outset, sheet->families);
    for (size_t i = 0; i < sheet->column_count; i++)
        code_column(&coder, &sheet->families[sheet->facts[i].family], sheet->facts[i].model,
                    sheet->facts[i].is_own);
    encoder_finish(&coder.coder);
    write_steps(encoder->job, codes.numbers, write_bits(encoder->job, *sheet, codes, bits), steps);
}

DEFINE_KERNEL(stored_rows_encode) {
    require(job, in->values.count <= MAX_VALUES, "there are too many values");
    Queues queues = queues_new(job, in->symbols, in->alphabet.count, in->cases.count);
    Encoder encoder = {job,
                       in,
                       out,
                       forms_start(job, in->forms, in->text_size),
                       {.ranges = NEW(job, SlotRange, in->forms.count)},
                       .homes = NEW(job, uint32_t, in->forms.count),
                       .form_numbers = NEW(job, uint32_t, in->forms.count),
                       .numbered_strings = queues.sequences};
    for (uint32_t label = 0; label <= queues.sequences; label++)
        EXTEND(job, &encoder.spellings, Spelling, 1)->number = label;

    Stream rows = stream_new(&encoder, in->alphabet.count + 1, in->values.count + 2 * in->cases.count);
    size_t at = 0, in_strings = in->values.count;
    for (size_t row = 0; row < in->cases.count; row++) {
        put_switch(&encoder, &rows, &queues, in->cases.at[row]);
        size_t before = rows.sheet.count;
        at = lay_out(&encoder, &rows, at, COUNT(encoder.spellings, Spelling), encoder.item, 0);
        in_strings -= rows.sheet.count - before;
    }
    Buffer firsts = {0};
    number_groups(&encoder, &rows, 0, &firsts);

    Stream strings =
        stream_new(&encoder, MIN(COUNT(encoder.spellings, Spelling), 2 * MOST_FAMILIES), in_strings);
    for (size_t group = 0; group < COUNT(firsts, size_t); group++) {
        size_t families = COUNT(strings.families, Family);
        for (size_t string = ((size_t *)firsts.at)[group]; string;
             string = spelling_of(&encoder, string)->next)
            lay_out(&encoder, &strings, spelling_of(&encoder, string)->start, string + 1, group, group);
        number_groups(&encoder, &strings, families, &firsts);
    }
    write_stream(&encoder, &strings, &out->string_models, &out->string_steps, &out->string_bits);
    write_stream(&encoder, &rows, &out->row_models, &out->row_steps, &out->row_bits);
}
