/* A job owns the memory of a kernel call and is its way out on a fault.
 *
 * Kernels neither free on error paths nor pass error codes up: job_fail jumps
 * back to the binding, which frees whatever the job still holds. */
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Under the sanitizers, forced inlining and unrolling would take minutes to compile. */
#ifdef CSR_SANITIZE
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* Runs when the extension is loaded. */
#define ON_LOAD(name) __attribute__((constructor)) static void on_load_##name(void)

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef enum { FAULT_NONE, FAULT_MEMORY, FAULT_DATA, FAULT_BUDGET } Fault;

typedef struct Job {
    jmp_buf exit;
    Fault fault;
    const char *message;
    struct Allocation *allocations;
} Job;

_Noreturn void job_fail(Job *job, Fault fault, const char *message);

/* Zeroed memory that starts on a cache line. */
void *job_alloc(Job *job, size_t count, size_t size);
void job_free(void *memory);
void job_free_all(Job *job);

/* Has the system map all the pages at once, which is much quicker than a fault for each. */
void *prefault(void *memory, size_t bytes);

#define NEW(job, type, count) ((type *)job_alloc(job, count, sizeof(type)))

/* For a hash table. Each of its pages would else fault twice: when first read, and when first written. */
#define NEW_TABLE(job, type, bits)                                                                           \
    ((type *)prefault(NEW(job, type, (size_t)1 << (bits)), sizeof(type) << (bits)))

INLINE void require(Job *job, bool condition, const char *message) {
    if (__builtin_expect(!condition, 0)) job_fail(job, FAULT_DATA, message);
}
