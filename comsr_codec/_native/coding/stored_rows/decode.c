/* The strings are decoded first, group by group, and need nothing of the rows. As the rows then name them,
 * they and the forms are put in order of first use, which is how forms.h has them. */
#include "../../binding/kernel.h"
#include "columns.h"
#include "switches.h"

/* A stream of strings or of rows is three blobs. */
DECLARE_KERNEL(stored_rows_decode,
               (strings, forms)(numbers, homes)(numbers, groups)(bytes, string_models)(bytes, string_steps)(
                   bytes, string_bits)(bytes, row_models)(bytes, row_steps)(bytes, row_bits)(
                   symbols, symbols)(strings, alphabet)(size, text_size)(room, cases)(room, values),
               (room, cases)(strings, forms)(room, values))

/* What a stream's columns are made from. */
typedef struct {
    Columns columns;
    ModelCoder models;
    Outset outset; /* its group and form move on as they are taken */
    Family *families;
    const uint64_t *group_starts;
    size_t groups;
    uint64_t guesses[GUESSES];
} Stream;

/* What changes with every value. It is kept apart, so that it can stay in registers. */
typedef struct {
    Job *job;
    Family *families;
    uint64_t states[2]; /* they take turns */
    const uint16_t *words;
    const uint8_t *raw;
    size_t word, word_count, bit, bit_count;
    uint64_t previous, string;
} Reader;

static void begin_column(Columns *columns, Column *column, bool is_first) {
    Stream *stream = (Stream *)columns;
    Job *job = columns->job;
    require(job, column->family_number < stream->outset.families, "a family is not stored");
    Family *family = column->family = &stream->families[column->family_number];
    if (is_first && family->has_group) {
        require(job, stream->outset.first_group < stream->groups, "a family has no group left to take");
        family->next = stream->group_starts[stream->outset.first_group++];
    } else if (is_first && column->kind == FORM_VALUE) {
        family->next = stream->outset.first_form;
    }
    column->last = family->last;
    const Model *model = column->model = code_column(&stream->models, family, NULL, false);
    if (model->count > 1 || !model->exact || family->made & RECALLED || model->buckets->guess > NEXT) return;
    const uint64_t *plain[] = {&stream->guesses[ZERO], &column->last, &family->last, &stream->guesses[LABEL],
                               &family->next};
    column->sure = plain[model->buckets->guess];
}

static Reader stream_open(Job *job, Stream *stream, Bytes models, Bytes steps, Bytes bits) {
    stream->models.coder = decoder_start(job, models);
    stream->families = code_families(&stream->models, &stream->outset, NULL);
    Memory *memories = NEW(job, Memory, stream->models.memories);
    for (Family *family = stream->families; family < stream->families + stream->outset.families; family++) {
        require(job,
                !(family->made >> LINK_BY_LABEL & 1) || stream->families[family->link].made >> BY_LABEL & 1,
                "a model names a guess that is not made");
        for (int i = 0; i < RECALLS; i++)
            if (family->made >> (BY_LABEL + i) & 1)
                family->memories[i] = memories, memories += (size_t)1 << family->bits;
    }
    require(job, steps.size >= 2 * STATE_BYTES && steps.size % WORD_BYTES == 0,
            "a stream has the wrong size");
    size_t words = (steps.size - 2 * STATE_BYTES) / WORD_BYTES;
    return (Reader){job,
                    stream->families,
                    {ans_open(steps.at, STATE_BYTES), ans_open(steps.at + STATE_BYTES, STATE_BYTES)},
                    ans_words(steps.at + 2 * STATE_BYTES, words, NEW(job, uint16_t, words + 1)),
                    memcpy(NEW(job, uint8_t, bits.size + 16), bits.at, bits.size),
                    .word_count = words,
                    .bit_count = 8 * bits.size};
}

INLINE void stream_close(const Stream *stream, const Reader *reader) {
    require(reader->job,
            reader->word == reader->word_count && reader->states[0] == LEAST_STATE &&
                reader->states[1] == LEAST_STATE && reader->bit + 8 > reader->bit_count &&
                stream->columns.families.count == stream->outset.families,
            "a stream of rows does not end where it should");
}

INLINE const Bucket *take_bucket(Reader *reader, const Model *model) {
    uint64_t state = reader->states[0];
    uint32_t slot = (uint16_t)state;
    const Bucket *bucket = model->buckets + model->firsts[slot >> model->shift];
    while (__builtin_expect(slot - bucket->start > bucket->span, 0)) bucket++;
    reader->states[0] = reader->states[1];
    reader->states[1] =
        ans_take(state, reader->words, &reader->word, &(Entry){0, bucket->start, bucket->span});
    require(reader->job, reader->word <= reader->word_count, "a coded stream ends early");
    return bucket;
}

INLINE uint64_t take_bits(Reader *reader, unsigned count) {
    const uint8_t *at = reader->raw + reader->bit / 8;
    uint64_t bits = load_word(at) >> reader->bit % 8;
    if (__builtin_expect(count > 56, 0)) bits |= (uint64_t)at[8] << 1 << (63 - reader->bit % 8);
    require(reader->job, (reader->bit += count) <= reader->bit_count, "a coded stream ends early");
    return bits & (((uint64_t)1 << count) - 1);
}

/* `guesses` already holds ZERO and LABEL. */
INLINE uint64_t take_unsure(Reader *reader, Column *column, uint64_t *guesses) {
    const Model *model = column->model;
    Family *family = column->family;
    const Bucket *bucket = model->count > 1 ? take_bucket(reader, model) : model->buckets;
    uint64_t value = (bucket->least + take_bits(reader, bucket->bits)) * model->unit;
    uint64_t last = family->last;
    guesses[COLUMN_LAST] = column->last, guesses[FAMILY_LAST] = last, guesses[NEXT] = family->next;
    if (family->made == ALWAYS_MADE) {
        value += guesses[bucket->guess];
    } else {
        const uint64_t keys[RECALLS] = {guesses[LABEL], reader->previous, reader->string, last};
        const Family *link = &reader->families[family->link];
        guesses[LINK_LAST] = link->last, guesses[NEIGHBOUR_LAST] = reader->families[family->neighbour].last;
        if (family->made >> LINK_BY_LABEL & 1)
            guesses[LINK_BY_LABEL] =
                recall(&link->memories[0][memory_place(BY_LABEL, keys[0], link->bits)], keys[0], last);
        Memory *found[RECALLS];
#pragma GCC unroll 8
        for (int i = 0; i < RECALLS; i++) {
            found[i] = family->memories[i];
            if (found[i])
                guesses[BY_LABEL + i] =
                    recall(found[i] += memory_place(BY_LABEL + i, keys[i], family->bits), keys[i], last);
        }
        value += guesses[bucket->guess];
#pragma GCC unroll 8
        for (int i = 0; i < RECALLS; i++)
            if (found[i]) *found[i] = (Memory){keys[i], value};
    }
    return value;
}

INLINE uint64_t take_value(Reader *reader, Column *column, uint64_t *guesses) {
    uint64_t value = column->sure ? *column->sure : take_unsure(reader, column, guesses);
    Family *family = column->family;
    family->next += value == family->next;
    if (column->kind == STRING_VALUE) reader->string = value;
    return column->last = family->last = reader->previous = value;
}

typedef struct {
    Job *job;
    const In_stored_rows_decode *in;
    Out_stored_rows_decode *out;
    FormSlots slots;
    Bytes *whole;           /* by form, completed from its home */
    uint64_t *group_starts; /* and the end of the last */
    size_t labels, strings;
    uint64_t *spellings; /* each string's form and values */
    uint32_t *starts;    /* by string, into those */
    /* Each one's number in order of first use, from 1, or 0 until then. */
    uint32_t *string_numbers, *form_numbers;
    uint32_t used_strings, used_forms;
    uint64_t *value, *values_end;
    size_t item; /* 1 + the row's */
} Decoder;

static void complete_forms(Decoder *decoder) {
    Job *job = decoder->job;
    const In_stored_rows_decode *in = decoder->in;
    require(job, in->homes.count == in->forms.count, "a form has no home");
    Forms forms = forms_start(job, in->forms, in->text_size);
    decoder->slots.ranges = NEW(job, SlotRange, in->forms.count);
    for (size_t form = 0; form < in->forms.count; form++) {
        require(job, in->homes.at[form] <= in->alphabet.count, "an item is not in the alphabet");
        Bytes whole = forms_use(job, &forms, form, item_spelling(job, in->alphabet, 2 * in->homes.at[form]));
        decoder->slots.ranges[form] = name_slots(job, &decoder->slots.slots, whole, in->values.size / 8);
    }
    decoder->whole = forms.whole;
}

static void number_groups(Decoder *decoder) {
    Numbers groups = decoder->in->groups;
    require(decoder->job, groups.count <= 2 * MOST_FAMILIES, "the stored models are too large");
    uint64_t *starts = decoder->group_starts = NEW(decoder->job, uint64_t, groups.count + 1);
    starts[0] = decoder->labels + 1;
    for (size_t group = 0; group < groups.count; group++) {
        /* A string takes two values: one that names it, and its form. */
        require(decoder->job, groups.at[group] <= decoder->in->values.size / 16 - decoder->strings,
                "there are too many strings");
        decoder->strings += groups.at[group];
        starts[group + 1] = starts[group] + groups.at[group];
    }
}

static Stream stream_new(Decoder *decoder, size_t contexts) {
    return (Stream){columns_new(decoder->job, FAULT_DATA, &decoder->slots, contexts, begin_column),
                    .group_starts = decoder->group_starts, .groups = decoder->in->groups.count};
}

INLINE size_t take_form(const Decoder *decoder, Stream *stream, Reader *reader, Column *holder,
                        uint64_t *guesses) {
    uint64_t form = take_value(reader, holder, guesses);
    require(reader->job, form < decoder->in->forms.count, "a value names an unknown form");
    stream->outset.first_form += form == stream->outset.first_form;
    return form;
}

static Buffer decode_strings(Decoder *decoder) {
    Job *job = decoder->job;
    const In_stored_rows_decode *in = decoder->in;
    Stream stream = stream_new(decoder, in->groups.count);
    Reader reader = stream_open(job, &stream, in->string_models, in->string_steps, in->string_bits);
    uint32_t *start = decoder->starts = NEW(job, uint32_t, decoder->strings);
    Buffer spellings = {0};
    uint64_t *guesses = stream.guesses;
    for (size_t group = 0; group < in->groups.count; group++)
        for (size_t left = in->groups.at[group]; left; left--) {
            Column *holder = bare_column(&stream.columns, FOR_FORM, group, group);
            size_t form = take_form(decoder, &stream, &reader, holder, guesses),
                   count = decoder->slots.ranges[form].count;
            *start = (uint32_t)COUNT(spellings, uint64_t);
            require(job, *start++ + count < in->values.size / 8, "a form lacks a value");
            uint64_t *values = EXTEND(job, &spellings, uint64_t, 1 + count);
            *values++ = form;
            Column *columns = count ? slot_columns(&stream.columns, holder, form, group) : NULL;
            for (size_t i = 0; i < count; i++) values[i] = take_value(&reader, &columns[i], guesses);
        }
    stream_close(&stream, &reader);
    return spellings;
}

static void number_form(Decoder *decoder, size_t form) {
    Bytes stored = string_at(decoder->in->forms, form);
    require(decoder->job,
            decoder->in->homes.at[form] == decoder->item || same_bytes(stored, decoder->whole[form]),
            "a form is first used away from its home");
    strings_push(decoder->job, &decoder->out->forms, stored);
    decoder->form_numbers[form] = ++decoder->used_forms;
}

INLINE void put_value(Decoder *decoder, uint64_t value) {
    require(decoder->job, decoder->value < decoder->values_end, "a form lacks a value");
    *decoder->value++ = value;
}

INLINE void put_form(Decoder *decoder, size_t form) {
    if (!decoder->form_numbers[form]) number_form(decoder, form);
    put_value(decoder, decoder->form_numbers[form] - 1);
}

static void put_new_string(Decoder *decoder, size_t string, int depth);

INLINE void put_string(Decoder *decoder, uint64_t string, int depth) {
    require(decoder->job, string - 1 < decoder->labels + decoder->strings, "a value names an unknown string");
    put_value(decoder, decoder->string_numbers[string]);
    if (decoder->string_numbers[string] == NEW_STRING) put_new_string(decoder, string, depth + 1);
}

static void put_new_string(Decoder *decoder, size_t string, int depth) {
    require(decoder->job, depth <= MAX_NESTING, "strings are nested too deeply");
    decoder->string_numbers[string] = ++decoder->used_strings;
    const uint64_t *values = decoder->spellings + decoder->starts[string - decoder->labels - 1];
    size_t form = *values++;
    put_form(decoder, form);
    for (size_t i = 0; i < decoder->slots.ranges[form].count; i++)
        if (slots_of(&decoder->slots, form)[i].kind == STRING_VALUE) put_string(decoder, values[i], depth);
        else put_value(decoder, values[i]);
}

/* Returns whether the row is an event, and then makes its sequence the current one. */
INLINE bool take_switch(Stream *stream, Reader *reader, Queues *queues, size_t last_item, size_t items,
                        uint64_t *guesses) {
    Job *job = reader->job;
    uint32_t waiting = next_symbol(queues, queues->current);
    uint64_t taken = take_value(
        reader, bare_column(&stream->columns, FOR_SWITCH, switch_context(waiting, last_item), 0), guesses);
    if (taken == SWITCH_NO_EVENT) {
        require(job, queues->other_rows--, "an event has no row");
        return false;
    }
    if (taken == SWITCH_GOES_ON) {
        require(job, waiting != END, "a switch names no sequence");
    } else if (taken == SWITCH_FRESH) {
        require(job, queues->fresh < queues->sequences, "a switch names no sequence");
        queues_switch(queues, queues_begin(queues));
    } else {
        uint64_t item = taken - SWITCH_QUEUE;
        require(job, item < items, "a switch names no sequence");
        Queue *queue = &queues->by_item[item];
        size_t members = queue->end - queue->oldest;
        uint64_t place =
            members > 1 ? take_value(reader, bare_column(&stream->columns, FOR_PLACE, item, 0), guesses) : 0;
        place += members & -(place >> 63);
        require(job, place < members, "a switch names no sequence");
        queues_leave(queues, queue, queue->oldest + place);
    }
    return true;
}

static void decode_rows(Decoder *decoder, Queues queues) {
    const In_stored_rows_decode *in = decoder->in;
    Stream stream = stream_new(decoder, in->alphabet.count + 1);
    Reader reader = stream_open(decoder->job, &stream, in->row_models, in->row_steps, in->row_bits);
    uint64_t *guesses = stream.guesses, *cases = (uint64_t *)in->cases.at;
    for (size_t row = 0; row < in->cases.size / 8; row++) {
        bool event = take_switch(&stream, &reader, &queues, decoder->item, in->alphabet.count, guesses);
        decoder->item = event ? 1 + queues_take(&queues) : 0;
        cases[row] = event ? 1 + queues.current : 0;
        guesses[LABEL] = 1 + (event ? queues.current : queues.fresh);
        Column *holder = bare_column(&stream.columns, FOR_FORM, decoder->item, 0);
        size_t form = take_form(decoder, &stream, &reader, holder, guesses),
               count = decoder->slots.ranges[form].count;
        put_form(decoder, form);
        Column *columns = count ? slot_columns(&stream.columns, holder, form, 0) : NULL;
        for (size_t i = 0; i < count; i++) {
            uint64_t value = take_value(&reader, &columns[i], guesses);
            if (columns[i].kind == STRING_VALUE) put_string(decoder, value, 0);
            else put_value(decoder, value);
        }
    }
    stream_close(&stream, &reader);
}

DEFINE_KERNEL(stored_rows_decode) {
    require(job, in->cases.size % 8 == 0 && in->values.size % 8 == 0 && in->values.size / 8 <= MAX_VALUES,
            "there are too many values");
    Queues queues = queues_new(job, in->symbols, in->alphabet.count, in->cases.size / 8);
    Decoder decoder = {job,
                       in,
                       out,
                       .labels = queues.sequences,
                       .value = (uint64_t *)in->values.at,
                       .values_end = (uint64_t *)(in->values.at + in->values.size)};
    complete_forms(&decoder);
    number_groups(&decoder);
    decoder.spellings = (uint64_t *)decode_strings(&decoder).at;
    decoder.form_numbers = NEW(job, uint32_t, in->forms.count);
    decoder.string_numbers = NEW(job, uint32_t, 1 + decoder.labels + decoder.strings);
    while (decoder.used_strings < decoder.labels)
        decoder.used_strings++, decoder.string_numbers[decoder.used_strings] = decoder.used_strings;
    decode_rows(&decoder, queues);
    require(job,
            decoder.value == decoder.values_end && decoder.used_forms == in->forms.count &&
                decoder.used_strings == decoder.labels + decoder.strings,
            "values or forms are left over");
    out->cases = in->cases, out->values = in->values;
}

/* The strings without the rows. Gives the forms completed, and each string's form and values. */
KERNEL(stored_strings_decode,
       (strings, forms)(numbers, homes)(numbers, groups)(bytes, models)(bytes, steps)(bytes, bits)(strings, alphabet)(size, labels)(size, text_size)(size, count),
       (strings, forms)(numbers, spellings)) {
    require(job, in->count <= MAX_VALUES, "there are too many values");
    In_stored_rows_decode all = {in->forms,
                                 in->homes,
                                 in->groups,
                                 in->models,
                                 in->steps,
                                 in->bits,
                                 .alphabet = in->alphabet,
                                 .text_size = in->text_size,
                                 .values.size = 8 * in->count};
    Decoder decoder = {job, &all, .labels = in->labels};
    complete_forms(&decoder);
    number_groups(&decoder);
    out->spellings = decode_strings(&decoder);
    for (size_t form = 0; form < in->forms.count; form++) strings_push(job, &out->forms, decoder.whole[form]);
}
