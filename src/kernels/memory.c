/* What the kit asks of the system beyond malloc. Touching fresh memory in small pages can cost
 * more than a factorisation. */
#define _DEFAULT_SOURCE
#include "kernels/memory.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

void *krci_with_large_pages(void *array, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20, lead = -(uintptr_t)array % page;
    if (array && bytes >= lead + page)
        (void)madvise((char *)array + lead, (bytes - lead) / page * page, MADV_HUGEPAGE);
#else
    (void)bytes;
#endif
    return array;
}
