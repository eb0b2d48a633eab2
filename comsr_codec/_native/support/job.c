#define _DEFAULT_SOURCE
#include "job.h"

#include <stdlib.h>
#include <sys/mman.h>
#ifdef CSR_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20, PREFAULTED_FROM = 1 << 17 };

#ifdef CSR_SANITIZE
#define MAPPED_FROM SIZE_MAX /* the sanitizer watches only the heap */
#else
#define MAPPED_FROM HUGE_PAGE
#endif

/* Sits just before the memory handed out. */
typedef struct Allocation {
    struct Allocation *next, **link;
    void *base;
    size_t mapped; /* the size of the mapping, or 0 if it came from calloc */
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
    /* Large arrays bypass the heap, which they would fragment more with every block. */
    size_t mapped = bytes >= MAPPED_FROM ? padded : 0;
    char *base = mapped ? mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                        : calloc(1, padded);
    if (!base || base == MAP_FAILED) job_fail(job, FAULT_MEMORY, NULL);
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
    *allocation = (Allocation){job->allocations, &job->allocations, base, mapped};
    if (allocation->next) allocation->next->link = &allocation->next;
    job->allocations = allocation;
    return memory;
}

void *prefault(void *memory, size_t bytes) {
#ifdef MADV_POPULATE_WRITE
    uintptr_t start = (uintptr_t)memory, first_page = (start + PAGE - 1) & -(uintptr_t)PAGE;
    if (bytes >= PREFAULTED_FROM)
        madvise((void *)first_page, (start + bytes - first_page) & -(uintptr_t)PAGE, MADV_POPULATE_WRITE);
#else
    (void)bytes;
#endif
    return memory;
}

void job_free(void *memory) {
    if (!memory) return;
    Allocation *allocation = (Allocation *)memory - 1;
    *allocation->link = allocation->next;
    if (allocation->next) allocation->next->link = allocation->link;
    if (allocation->mapped) munmap(allocation->base, allocation->mapped);
    else free(allocation->base);
}

void job_free_all(Job *job) {
    while (job->allocations) job_free(job->allocations + 1);
}
