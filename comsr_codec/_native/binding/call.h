/* A kernel as the binding sees it: a name, the kinds of its arguments and results, and a
 * function that runs without the interpreter.
 *
 * Arguments: b bytes, y symbols, n numbers, s strings, N and S lists of the last two,
 *            i an integer from 0 up, d a float, h the handle of an earlier call.
 * Results:   B a buffer, T strings, M and U lists of those, i an integer, h a handle. */
#ifndef CSR_CALL_H
#define CSR_CALL_H

#include "../support/arrays.h"

enum { MAX_ARGUMENTS = 16, MAX_RESULTS = 10, MAX_LIST = 250 };

typedef union {
    Bytes b;
    Symbols y;
    Numbers n;
    Strings s;
    struct {
        const Numbers *numbers;
        const Strings *strings;
        size_t count;
    } list;
    size_t i;
    double d;
    void *h;
} Argument;

typedef struct {
    Buffer B;
    StringBuffer T;
    Buffer *M;
    StringBuffer *U;
    size_t i; /* also the length of a list */
    void *h;
} Result;

typedef struct {
    const char *name, *arguments, *results;
    void (*run)(Job *job, const Argument *in, Result *out);
} Kernel;

/* Ends with a NULL name. */
extern const Kernel KERNELS[];

void kernels_init(void);

#endif
