/* The kit's allocations. An array of no entries still has an address, so NULL means failure. */
#ifndef KRC_KERNELS_MEMORY_H
#define KRC_KERNELS_MEMORY_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* Asks for large pages under a long array, where the system has them. Gives the array. */
void *krci_with_large_pages(void *array, size_t bytes);

static inline void *array_new(size_t count, size_t size)
{
    if (count >= PTRDIFF_MAX / size)
        return NULL;
    return krci_with_large_pages(malloc((count + 1) * size), count * size);
}

static inline void *array_zeroed(size_t count, size_t size)
{
    if (count >= PTRDIFF_MAX / size)
        return NULL;
    return krci_with_large_pages(calloc(count + 1, size), count * size);
}

/* On failure the old array stays. */
static inline void *array_resized(void *array, size_t count, size_t size)
{
    return count >= PTRDIFF_MAX / size ? NULL : realloc(array, (count + 1) * size);
}

/* Whether arrays of m and n entries of that size share memory. */
static inline bool share_memory(const void *u, size_t m, const void *v, size_t n, size_t size)
{
    const uintptr_t a = (uintptr_t)u, b = (uintptr_t)v;
    return m > 0 && n > 0 && (a < b ? (b - a) / size < m : (a - b) / size < n);
}

#endif
