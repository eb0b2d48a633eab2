#include "../../binding/kernel.h"
#include "forms.h"

/* Where a string of the pool stands in the text. */
typedef struct {
    uint32_t start, end;
} Extent;

#define UNFINISHED UINT32_MAX

typedef struct {
    Job *job;
    Forms forms;
    Numbers values;
    size_t taken;
    Strings labels;
    Buffer pool; /* an Extent for each string after the labels */
    Bytes item;
    Buffer *out;
    size_t size;
    size_t work; /* bytes of forms that may still be read */
} Renderer;

static uint64_t take_value(Renderer *renderer) {
    require(renderer->job, renderer->taken < renderer->values.count, "a form lacks a value");
    return renderer->values.at[renderer->taken++];
}

static void put(Renderer *renderer, Bytes bytes) {
    require(renderer->job, renderer->out->size + bytes.size <= renderer->size, "the text is too long");
    buffer_append(renderer->job, renderer->out, bytes);
}

static void put_signed(Job *job, Buffer *out, uint64_t number, int decimals) {
    if (number >> 63) PUSH(job, out, uint8_t, '-');
    put_digits(job, out, number >> 63 ? -number : number, decimals + 1);
    if (!decimals) return;
    uint8_t *point = (uint8_t *)buffer_extend(job, out, 1) - decimals;
    memmove(point + 1, point, (size_t)decimals);
    *point = '.';
}

static void put_form(Renderer *renderer, int depth);

static void put_string(Renderer *renderer, uint64_t value, int depth) {
    size_t count = COUNT(renderer->pool, Extent);
    if (value == NEW_STRING) {
        PUSH(renderer->job, &renderer->pool, Extent, ((Extent){(uint32_t)renderer->out->size, UNFINISHED}));
        put_form(renderer, depth + 1);
        ((Extent *)renderer->pool.at)[count].end = (uint32_t)renderer->out->size;
    } else if (value <= renderer->labels.count) {
        put(renderer, string_at(renderer->labels, value - 1));
    } else {
        const Extent *pool = (const Extent *)renderer->pool.at;
        value -= renderer->labels.count + 1;
        require(renderer->job, value < count && pool[value].end != UNFINISHED,
                "a value names an unknown string");
        put(renderer, span(renderer->out->at + pool[value].start, renderer->out->at + pool[value].end));
    }
}

static void put_form(Renderer *renderer, int depth) {
    Job *job = renderer->job;
    Buffer *out = renderer->out;
    require(job, depth <= MAX_NESTING, "strings are nested too deeply");
    Bytes form = forms_use(job, &renderer->forms, take_value(renderer), renderer->item);
    require(job, form.size <= renderer->work, "the forms are larger than their block allows");
    renderer->work -= form.size;
    Time time = NO_TIME;
    for (const uint8_t *p = form.at, *end = p + form.size;; p += 2) {
        const uint8_t *literal = p;
        while (p < end && *p != FIELD) p++;
        put(renderer, span(literal, p));
        if (p == end) return;
        int code = p[1];
        uint64_t value = value_kind(code) ? take_value(renderer) : 0;
        if (code == CODE_STRING) put_string(renderer, value, depth);
        else if (is_code(code, CODE_SIGNED, MAX_DECIMALS + 1))
            put_signed(job, out, value, code - CODE_SIGNED);
        else if (code == CODE_ITEM) put(renderer, renderer->item);
        else if (code == CODE_MILLISECONDS) put_digits(job, out, time.microseconds / 1000, 1);
        else if (code == CODE_SHORT_YEAR) put_digits(job, out, time.parts[YEAR] % 100, 2);
        else if (code == CODE_MONTH_NAME)
            put(renderer, (Bytes){(const uint8_t *)MONTH_NAMES + 3 * (time.parts[MONTH] - 1), 3});
        else put_field(job, out, code, value, &time);
    }
}

/* Writes the text, which must come to exactly `size` bytes, and where each row ends in it. */
KERNEL(forms_render,
       (strings, forms)(numbers, values)(numbers, events)(strings, alphabet)(strings, labels)(size, size),
       (bytes, text)(numbers, ends)) {
    size_t size = in->size;
    Renderer renderer = {
        job,          forms_start(job, in->forms, size), in->values, .labels = in->labels, .out = &out->text,
        .size = size, .work = FORM_BYTES_PER_BYTE * size};
    require(job, in->values.count <= MIN(VALUES_PER_BYTE * size, MAX_VALUES), "there are too many values");
    /* The text never moves, so that a string can be copied from it. No code prints more than this. */
    buffer_reserve(job, &out->text, size + 2 * MAX_DIGITS);
    for (size_t row = 0; row < in->events.count; row++) {
        renderer.item = item_spelling(job, in->alphabet, in->events.at[row]);
        put_form(&renderer, 0);
        PUSH(job, &out->ends, uint64_t, out->text.size);
    }
    require(job, renderer.taken == in->values.count && renderer.forms.used == in->forms.count,
            "values or forms are left over");
    require(job, out->text.size == size, "the text is too short");
}
