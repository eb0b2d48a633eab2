/* Forms and values to text. Far from the text's end, a move may be wider than what it has to copy. */
#include "../../binding/kernel.h"
#include "digits.h"
#include "steps.h"

/* A stretch of a form with parts of the date, as it was last printed. */
typedef struct {
    uint64_t stretch, day;
    size_t size;
    uint8_t text[WIDE_MOVE];
} Date;

enum { DATE_BITS = 4, DAY_SECONDS = 86400 };

/* No step writes more than this, besides its fixed text and any string. */
enum { MOST_PRINTED = 2 * WIDE_MOVE };

typedef struct {
    Job *job;
    Forms forms;
    FormSteps *steps; /* by form */
    Buffer arena;
    const uint64_t *value, *values_end;
    Buffer pool; /* Bytes for each string, with no `at` until it has ended */
    Bytes item;
    uint8_t *end;
    size_t work; /* bytes of forms that may still be read */
    Date dates[1 << DATE_BITS];
    uint8_t aside[MOST_PRINTED]; /* where a step prints near the end */
} Renderer;

INLINE void move_wide(uint8_t *to, const uint8_t *from) {
    struct {
        uint8_t bytes[WIDE_MOVE];
    } held;
    memcpy(&held, from, WIDE_MOVE);
    memcpy(to, &held, WIDE_MOVE);
}

static uint8_t *put_exactly(const Renderer *renderer, uint8_t *at, const uint8_t *from, size_t size) {
    require(renderer->job, size <= (size_t)(renderer->end - at), "the text is too long");
    return (uint8_t *)memcpy(at, from, size) + size;
}

INLINE uint8_t *put(const Renderer *renderer, uint8_t *at, const uint8_t *from, size_t size) {
    if (__builtin_expect(size + WIDE_MOVE > (size_t)(renderer->end - at), 0))
        return put_exactly(renderer, at, from, size);
    move_wide(at, from);
    for (size_t done = WIDE_MOVE; done < size; done += WIDE_MOVE) move_wide(at + done, from + done);
    return at + size;
}

static void print_date(Date *date, uint64_t stretch, uint64_t day) {
    Time time;
    time_from_number(day * DAY_SECONDS * MICROSECONDS, &time);
    date->stretch = stretch, date->day = day;
    uint8_t *at = date->text;
    for (; stretch; stretch >>= 8) {
        if ((stretch & 255) != FIELD) {
            *at++ = (uint8_t)stretch;
            continue;
        }
        int code = (stretch >>= 8) & 255;
        if (code == CODE_MONTH_NAME)
            at = (uint8_t *)memcpy(at, MONTH_NAMES + 3 * (time.parts[MONTH] - 1), 3) + 3;
        else if (code == CODE_SHORT_YEAR) at = print_few(at, time.parts[YEAR] % 100, 2);
        else if (code >= CODE_BARE) at = print_few(at, time.parts[code - CODE_BARE], 1);
        else at = print_few(at, time.parts[code - CODE_PADDED], code == CODE_PADDED + YEAR ? 4 : 2);
    }
    date->size = (size_t)(at - date->text);
}

/* `between` is FIELD if nothing stands between the parts. */
INLINE uint8_t *print_clock(uint8_t *at, uint32_t second, uint64_t between) {
    uint64_t pairs = second / 3600 | second / 60 % 60 << 16 | (uint64_t)(second % 60) << 32;
    uint64_t digits = split_pairs(pairs) + '0' * EACH_BYTE;
    if (between == FIELD) return store_word(at, digits), at + 6;
    store_word(at, (digits & 0xFFFF) | between << 16 | (digits >> 16 & 0xFFFF) << 24 | between << 40 |
                       digits >> 32 << 48);
    return at + 8;
}

INLINE uint8_t *print_part(uint8_t *at, int code, uint32_t second, uint32_t microseconds) {
    if (code == CODE_MILLISECONDS) return print_few(at, microseconds / 1000, 1);
    int part = (code - CODE_PADDED) % PARTS;
    return print_few(at,
                     part == HOUR     ? second / 3600
                     : part == MINUTE ? second / 60 % 60
                                      : second % 60,
                     code < CODE_BARE ? 2 : 1);
}

INLINE uint8_t *print_signed(uint8_t *at, uint64_t number, int decimals) {
    *at = '-';
    at = print_decimal(at + (number >> 63), magnitude(number), decimals + 1);
    if (!decimals) return at;
    if (decimals <= 8) store_word(at - decimals + 1, load_word(at - decimals));
    else memmove(at - decimals + 1, at - decimals, (size_t)decimals);
    at[-decimals] = '.';
    return at + 1;
}

static uint8_t *put_form(Renderer *renderer, uint8_t *at, int depth);

static uint8_t *put_new_string(Renderer *renderer, uint8_t *at, int depth) {
    size_t number = COUNT(renderer->pool, Bytes);
    PUSH(renderer->job, &renderer->pool, Bytes, (Bytes){0});
    uint8_t *end = put_form(renderer, at, depth + 1);
    ((Bytes *)renderer->pool.at)[number] = span(at, end);
    return end;
}

INLINE uint64_t take_value(const Renderer *renderer, const uint64_t **value) {
    require(renderer->job, *value < renderer->values_end, "a form lacks a value");
    return *(*value)++;
}

INLINE const FormSteps *use_form(Renderer *renderer, uint64_t form) {
    if (form >= renderer->forms.used) {
        Bytes whole = forms_use(renderer->job, &renderer->forms, form, renderer->item);
        renderer->steps[form] = form_steps(renderer->job, &renderer->arena, whole);
    }
    require(renderer->job, renderer->steps[form].size <= renderer->work,
            "the forms are larger than their block allows");
    renderer->work -= renderer->steps[form].size;
    return &renderer->steps[form];
}

static uint8_t *put_form(Renderer *renderer, uint8_t *at, int depth) {
    require(renderer->job, depth <= MAX_NESTING, "strings are nested too deeply");
    const uint64_t *value = renderer->value;
    const FormSteps *form = use_form(renderer, take_value(renderer, &value));
    const uint8_t *text = form->text;
    uint32_t day = 0, second = 0, microseconds = 0;
    uint8_t *aside = renderer->aside;
    for (const Step *step = form->steps;; step++) {
        at = put(renderer, at, text, step->size);
        text += step->size;
        uint8_t *to = renderer->end - at >= MOST_PRINTED ? at : aside, *stop;
        uint64_t number;
        switch ((StepKind)step->kind) {
        case STEP_END: renderer->value = value; return at;
        case STEP_STRING:
            if ((number = take_value(renderer, &value)) == NEW_STRING) {
                renderer->value = value;
                at = put_new_string(renderer, at, depth);
                value = renderer->value;
            } else {
                const Bytes *pool = (const Bytes *)renderer->pool.at;
                require(renderer->job, number <= COUNT(renderer->pool, Bytes) && pool[number - 1].at,
                        "a value names an unknown string");
                at = put(renderer, at, pool[number - 1].at, pool[number - 1].size);
            }
            continue;
        case STEP_ITEM: at = put_exactly(renderer, at, renderer->item.at, renderer->item.size); continue;
        case STEP_TIME:
            number = take_value(renderer, &value);
            day = (uint32_t)(number / (DAY_SECONDS * MICROSECONDS));
            second = (uint32_t)(number / MICROSECONDS - (uint64_t)day * DAY_SECONDS);
            microseconds = (uint32_t)(number % MICROSECONDS);
            continue;
        case STEP_DATE: {
            number = load_word(text), text += 8;
            Date *date = &renderer->dates[number * GOLDEN >> (64 - DATE_BITS)];
            if (date->stretch != number || date->day != day) print_date(date, number, day);
            move_wide(to, date->text);
            stop = to + date->size;
            break;
        }
        case STEP_CLOCK: stop = print_clock(to, second, step->detail); break;
        case STEP_FRACTION:
            stop = print_few(to, microseconds, MAX_FRACTION) - MAX_FRACTION + step->detail;
            break;
        case STEP_PART: stop = print_part(to, step->detail, second, microseconds); break;
        case STEP_INTEGER: stop = print_signed(to, take_value(renderer, &value), 0); break;
        case STEP_DECIMAL: stop = print_signed(to, take_value(renderer, &value), step->detail); break;
        case STEP_PADDED: stop = print_decimal(to, take_value(renderer, &value), step->detail); break;
        case STEP_HEX:
            stop = print_hex(to, take_value(renderer, &value), step->detail % MAX_HEX + 1,
                             step->detail < CODE_HEX + MAX_HEX ? 'a' : 'A');
            break;
        default: __builtin_unreachable();
        }
        at = to == at ? stop : put_exactly(renderer, at, aside, (size_t)(stop - aside));
    }
}

/* The labels are copied, so that a wide move can read past the last. */
static void pool_labels(Job *job, Buffer *pool, Strings labels) {
    size_t size = labels.count ? labels.ends[labels.count - 1] : 0;
    labels.data = memcpy(NEW(job, uint8_t, size + WIDE_MOVE), labels.data, size);
    for (size_t i = 0; i < labels.count; i++) PUSH(job, pool, Bytes, string_at(labels, i));
}

/* Writes the text, which must fill its room exactly, and where each row ends in it. */
KERNEL(forms_render,
       (strings, forms)(numbers, values)(numbers, events)(strings, alphabet)(strings, labels)(room, text),
       (room, text)(numbers, ends)) {
    size_t size = in->text.size;
    require(job, in->values.count <= MIN(VALUES_PER_BYTE * size, MAX_VALUES), "there are too many values");
    require(job, in->forms.count <= in->values.count, "values or forms are left over");
    Renderer renderer = {job,
                         forms_start(job, in->forms, size),
                         NEW(job, FormSteps, in->forms.count),
                         .value = in->values.at,
                         .values_end = in->values.at + in->values.count,
                         .end = in->text.at + size,
                         .work = FORM_BYTES_PER_BYTE * size};
    pool_labels(job, &renderer.pool, in->labels);
    uint64_t *ends = EXTEND(job, &out->ends, uint64_t, in->events.count);
    uint8_t *at = in->text.at;
    for (size_t row = 0; row < in->events.count; row++) {
        renderer.item = item_spelling(job, in->alphabet, in->events.at[row]);
        at = put_form(&renderer, at, 0);
        ends[row] = (uint64_t)(at - in->text.at);
    }
    require(job, renderer.value == renderer.values_end && renderer.forms.used == in->forms.count,
            "values or forms are left over");
    require(job, at == renderer.end, "the text is too short");
    out->text = in->text;
}
