/* A host that counts its blocks, can fail any one allocation, and keeps the last line of each level of its
 * log.
 */
#ifndef SUPPORT_STRICT_HOST_H
#define SUPPORT_STRICT_HOST_H

#include <pthread.h>
#include <stdbool.h>

#include "base/message.h"
#include "support/testing.h"

typedef struct strict_host {
    spk_host host;
    _Atomic long live_blocks;
    _Atomic long allocations_left; /* the allocation that finds this at 0 fails */
    pthread_t caller;
    _Atomic bool has_logged_elsewhere; /* than on the thread that started the host */
    int line_count[SPK_LOG_INFO + 1];
    message last_line[SPK_LOG_INFO + 1];
} strict_host;

/* The host points to itself, so it must not move afterwards. */
void strict_host_start(strict_host *self);

/* Repeats `attempt` with its first allocation failing, then its second, and so on until it has none left to
 * fail. Fails the test unless each of those gives SPK_ERROR_MEMORY, and the last one SPK_OK. */
void strict_host_fail_each_allocation(strict_host *self, spk_status (*attempt)(void *user), void *user);

/* The same for work that frees all that it makes. A leak fails the test too. */
void assert_survives_lack_of_memory(spk_status (*work)(const spk_host *host, const void *input),
                                    const void *input);

#endif
