#include "support/strict_host.h"

#include <stdlib.h>
#include <string.h>

/* Blocks start this far into those of malloc, so that one which is given to free by mistake crashes. */
static const size_t shift = _Alignof(max_align_t);

static void *allocate(void *user, size_t bytes) {
    strict_host *self = user;
    char *block = self->allocations_left-- == 0 ? NULL : malloc(shift + bytes);
    if (!block) {
        return NULL;
    }
    self->live_blocks++;
    return memset(block + shift, 0xA5, bytes);
}

static void release(void *user, void *block) {
    ((strict_host *)user)->live_blocks--;
    free((char *)block - shift);
}

static void log_line(void *user, spk_log_level level, const char *text) {
    strict_host *self = user;
    if (!pthread_equal(pthread_self(), self->caller)) {
        self->has_logged_elsewhere = true;
        return;
    }
    assert_in_range(level, SPK_LOG_WARNING, SPK_LOG_INFO);
    assert_string_not_equal(text, "");
    self->line_count[level]++;
    message_set(&self->last_line[level], "%s", text);
}

void strict_host_start(strict_host *self) {
    *self = (strict_host){.host = {sizeof(spk_host), self, allocate, release, log_line},
                          .allocations_left = -1,
                          .caller = pthread_self()};
}

void strict_host_fail_each_allocation(strict_host *self, spk_status (*attempt)(void *user), void *user) {
    for (long allowed = 0;; allowed++) {
        self->allocations_left = allowed;
        spk_status status = attempt(user);
        bool has_failed_one = self->allocations_left < 0;
        self->allocations_left = -1;
        if (status != (has_failed_one ? SPK_ERROR_MEMORY : SPK_OK)) {
            fail_msg("with %ld allocations allowed: %s", allowed, spk_status_string(status));
        }
        if (!has_failed_one) {
            assert_true(allowed > 0);
            return;
        }
    }
}

typedef struct tidy_work {
    strict_host counter;
    spk_status (*run)(const spk_host *host, const void *input);
    const void *input;
} tidy_work;

static spk_status run_tidy_work(void *user) {
    tidy_work *work = user;
    spk_status status = work->run(&work->counter.host, work->input);
    assert_int_equal(work->counter.live_blocks, 0);
    return status;
}

void assert_survives_lack_of_memory(spk_status (*work)(const spk_host *host, const void *input),
                                    const void *input) {
    tidy_work tidy = {.run = work, .input = input};
    strict_host_start(&tidy.counter);
    strict_host_fail_each_allocation(&tidy.counter, run_tidy_work, &tidy);
}
