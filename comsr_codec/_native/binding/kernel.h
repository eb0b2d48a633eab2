/* How kernels and constants are declared to Python.
 *
 *     KERNEL(numbers_sum, (numbers, values)(size, start), (size, sum)) {
 *         out->sum = in->start;
 *         for (size_t i = 0; i < in->values.count; i++) out->sum += in->values.at[i];
 *     }
 *     CONSTANT(MAX_SLOTS)
 *
 * The two lists hold a (kind, name) for each argument and each result. Python passes arguments by
 * position or by name, and gets a lone result as it is and several as a tuple. The body runs without
 * the GIL. Declarations register themselves on loading, from any file, and tools/kernel_stubs.py writes
 * _kernels.pyi from them. If helpers take `in` or `out` whole, as In_name and Out_name, then DECLARE_KERNEL
 * has the two lists before them, and DEFINE_KERNEL has the body. */
#pragma once

#include "../support/arrays.h"

typedef struct {
    const Numbers *at;
    size_t count;
} NumbersList;
typedef struct {
    const Strings *at;
    size_t count;
} StringsList;
typedef struct {
    Buffer *at;
    size_t count;
} BufferList;
typedef struct {
    StringBuffer *at;
    size_t count;
} StringBufferList;

/* A large result whose size is known beforehand, written straight into its bytes object. As an argument
 * Python passes its size. The kernel must fill all of it, and gives it back as a result. */
typedef struct {
    uint8_t *at;
    size_t size;
    void *object;
} Room;

/* Each kind, its C type as an argument and as a result, and its Python type. A handle is a lone
 * result that keeps its call's job and arguments alive; a kernel that is given one runs in that job.
 * One that only reads it can take it as `shared`, and then runs in a job of its own, on any thread. */
#define KINDS(KIND)                                                                                          \
    KIND(bytes, Bytes, Buffer, "bytes")                                                                      \
    KIND(symbols, Symbols, Buffer, "Symbols")                                                                \
    KIND(numbers, Numbers, Buffer, "Numbers")                                                                \
    KIND(strings, Strings, StringBuffer, "Strings")                                                          \
    KIND(numbers_list, NumbersList, BufferList, "tuple[Numbers, ...]")                                       \
    KIND(strings_list, StringsList, StringBufferList, "tuple[Strings, ...]")                                 \
    KIND(room, Room, Room, "Room")                                                                           \
    KIND(size, size_t, size_t, "int")                                                                        \
    KIND(flag, bool, bool, "bool")                                                                           \
    KIND(real, double, double, "float")                                                                      \
    KIND(handle, void *, void *, "Handle")                                                                   \
    KIND(shared, const void *, void *, "Handle")

#define KIND_TYPES(kind, argument, result, python)                                                           \
    typedef argument Argument_##kind;                                                                        \
    typedef result Result_##kind;
#define KIND_NAME(kind, argument, result, python) KIND_##kind,
KINDS(KIND_TYPES)
typedef enum { KINDS(KIND_NAME) } Kind;

/* A list of these ends with a NULL name. */
typedef struct {
    const char *name;
    Kind kind;
    size_t offset;
} Parameter;

typedef struct Kernel {
    const char *name;
    const Parameter *arguments, *results;
    size_t in_size, out_size;
    void (*run)(Job *job, const void *in, void *out);
    struct Kernel *next;
} Kernel;

typedef struct Constant {
    const char *name;
    long long value;
    struct Constant *next;
} Constant;

void declare_kernel(Kernel *kernel);
void declare_constant(Constant *constant);

/* EACH(F, (a, b)(c, d)) expands F_A(a, b) F_B(c, d). The two alternate because a macro cannot name
 * itself, and the name left over at the end is pasted into one that expands to nothing. */
#define EACH(F, list) EACH_CLOSE(F##_A list)
#define EACH_CLOSE(...) EACH_PASTE(__VA_ARGS__)
#define EACH_PASTE(...) __VA_ARGS__##_END
/* clang-format off */
#define IN_FIELD_A(kind, name) Argument_##kind name; IN_FIELD_B
#define IN_FIELD_B(kind, name) Argument_##kind name; IN_FIELD_A
#define OUT_FIELD_A(kind, name) Result_##kind name; OUT_FIELD_B
#define OUT_FIELD_B(kind, name) Result_##kind name; OUT_FIELD_A
#define PARAMETER_A(kind, name) {#name, KIND_##kind, offsetof(Fields, name)}, PARAMETER_B
#define PARAMETER_B(kind, name) {#name, KIND_##kind, offsetof(Fields, name)}, PARAMETER_A
#define IN_FIELD_A_END
#define IN_FIELD_B_END
#define OUT_FIELD_A_END
#define OUT_FIELD_B_END
#define PARAMETER_A_END
#define PARAMETER_B_END

#define DESCRIBE(parameters, type, list) {                                                                   \
        typedef type Fields __attribute__((unused));                                                         \
        static const Parameter described[] = {EACH(PARAMETER, list) {0}};                                    \
        parameters = described;                                                                              \
    }

#define DECLARE_KERNEL(name, takes, gives)                                                                   \
    typedef struct { EACH(IN_FIELD, takes) } In_##name;                                                      \
    typedef struct { EACH(OUT_FIELD, gives) } Out_##name;                                                    \
    static void run_##name(Job *job, const In_##name *in, Out_##name *out);                                  \
    static void enter_##name(Job *job, const void *in, void *out) { run_##name(job, in, out); }              \
    ON_LOAD(name) {                                                                                          \
        static Kernel kernel = {#name, NULL, NULL, sizeof(In_##name), sizeof(Out_##name), enter_##name, NULL}; \
        DESCRIBE(kernel.arguments, In_##name, takes)                                                         \
        DESCRIBE(kernel.results, Out_##name, gives)                                                          \
        declare_kernel(&kernel);                                                                             \
    }
#define DEFINE_KERNEL(name)                                                                                  \
    static void run_##name(__attribute__((unused)) Job *job,                                                 \
                           __attribute__((unused)) const In_##name *restrict in,                             \
                           __attribute__((unused)) Out_##name *out)
#define KERNEL(name, takes, gives) DECLARE_KERNEL(name, takes, gives) DEFINE_KERNEL(name)
/* clang-format on */

#define CONSTANT(name)                                                                                       \
    ON_LOAD(name) {                                                                                          \
        static Constant constant = {#name, name, NULL};                                                      \
        declare_constant(&constant);                                                                         \
    }
