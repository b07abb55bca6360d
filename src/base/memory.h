/* All memory comes from the host's allocator, and every allocation can fail. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdbool.h>

#include "sparsepack/common.h"

/* A zeroed array, or NULL. A count of 0 still gives a block, so that NULL always means failure. */
void *memory_allocate(const spk_host *host, size_t count, size_t size);

/* A copy of an array, or NULL. */
void *memory_duplicate(const spk_host *host, const void *items, size_t count, size_t size);

/* NULL is allowed. */
void memory_free(const spk_host *host, void *block);

/* Grows an array to hold `needed` items, keeping its content and zeroing the rest. `array_address` points to
 * the array's pointer. On failure nothing changes. */
bool memory_reserve(const spk_host *host, void *array_address, size_t *capacity, size_t needed, size_t size);

/* A zeroed array that starts on a cache line, for vector code. Only memory_free_aligned frees it. */
void *memory_allocate_aligned(const spk_host *host, size_t count, size_t size);
void memory_free_aligned(const spk_host *host, void *block);

#endif
