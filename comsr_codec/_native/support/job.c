#define _DEFAULT_SOURCE
#include "job.h"

#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif
#ifdef CSR_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Sits just before the memory handed out. */
typedef struct Allocation {
    struct Allocation *next, **link;
    void *base;
} Allocation;

_Noreturn void job_fail(Job *job, Fault fault, const char *message) {
    job->fault = fault;
    job->message = message;
    longjmp(job->exit, 1);
}

void *job_alloc(Job *job, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 2 / size) job_fail(job, FAULT_MEMORY, NULL);
    size_t bytes = count * size;
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    size_t padded = bytes + alignment + sizeof(Allocation);
    char *base = calloc(1, padded);
    if (!base) job_fail(job, FAULT_MEMORY, NULL);
    char *memory = base + sizeof(Allocation);
    memory += -(uintptr_t)memory & (alignment - 1);
#ifdef MADV_HUGEPAGE
    /* Hash tables are read at random; on small pages most reads miss the TLB. */
    if (alignment == HUGE_PAGE) madvise(memory, bytes & -alignment, MADV_HUGEPAGE);
#endif
#ifdef CSR_SANITIZE
    /* The padding would otherwise hide small overruns. */
    ASAN_POISON_MEMORY_REGION(memory + bytes, (size_t)(base + padded - memory) - bytes);
#endif
    Allocation *allocation = (Allocation *)memory - 1;
    *allocation = (Allocation){job->allocations, &job->allocations, base};
    if (allocation->next) allocation->next->link = &allocation->next;
    job->allocations = allocation;
    return memory;
}

void job_free(void *memory) {
    if (!memory) return;
    Allocation *allocation = (Allocation *)memory - 1;
    *allocation->link = allocation->next;
    if (allocation->next) allocation->next->link = allocation->link;
    free(allocation->base);
}

void job_free_all(Job *job) {
    while (job->allocations) job_free(job->allocations + 1);
}
