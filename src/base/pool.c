/* An iteration of a large problem has several parallel steps of some microseconds each, so threads spin for a
 * moment before they sleep. The caller waits only for tasks that were claimed, never for a thread to wake. */
#define _GNU_SOURCE /* NOLINT: sched_getaffinity needs it */
#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    SPINS_BEFORE_SLEEP = 6000
};

/* One thread, and the run of tasks that it tries first. */
typedef struct member {
    _Alignas(64) atomic_size_t unclaimed;
    size_t end;
    pool *owner;
    pthread_t thread;
} member;

struct pool {
    const spk_host *host;
    member *members;
    size_t size, started;
    void (*idle)(void *user);
    void *idle_user;
    pool_task task;
    void *user;
    atomic_size_t unfinished;
    atomic_uint batch; /* counts the runs, so that a thread sees a new one */
    atomic_uint sleepers;
    atomic_bool is_closing;
    pthread_mutex_t lock;
    pthread_cond_t wake;
};

size_t pool_core_count(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (size_t)CPU_COUNT(&allowed);
    }
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

static void spin_once(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

/* The run's other fields are read only after a claim, which keeps the run from ending. */
static size_t drain(pool *threads, member *share, size_t worker) {
    size_t done = 0;
    size_t left = atomic_load(&share->unclaimed);
    while (left > 0) {
        if (atomic_compare_exchange_weak(&share->unclaimed, &left, left - 1)) {
            threads->task(threads->user, share->end - left, worker);
            done++;
            left = atomic_load(&share->unclaimed);
        }
    }
    return done;
}

static void work(pool *threads, size_t worker) {
    size_t done = 0;
    for (size_t k = 0; k < threads->size; k++) {
        done += drain(threads, &threads->members[(worker + k) % threads->size], worker);
    }
    atomic_fetch_sub(&threads->unfinished, done);
}

static void await_batch(pool *threads, unsigned seen) {
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) {
        if (atomic_load(&threads->batch) != seen) {
            return;
        }
        spin_once();
    }
    pthread_mutex_lock(&threads->lock);
    atomic_fetch_add(&threads->sleepers, 1);
    while (atomic_load(&threads->batch) == seen) {
        pthread_cond_wait(&threads->wake, &threads->lock);
    }
    atomic_fetch_sub(&threads->sleepers, 1);
    pthread_mutex_unlock(&threads->lock);
}

static void *serve(void *argument) {
    member *self = argument;
    pool *threads = self->owner;
    for (unsigned seen = 0;;) {
        await_batch(threads, seen);
        seen = atomic_load(&threads->batch);
        if (atomic_load(&threads->is_closing)) {
            return NULL;
        }
        work(threads, (size_t)(self - threads->members));
    }
}

static void announce_batch(pool *threads) {
    atomic_fetch_add(&threads->batch, 1);
    if (atomic_load(&threads->sleepers) > 0) {
        pthread_mutex_lock(&threads->lock);
        pthread_cond_broadcast(&threads->wake);
        pthread_mutex_unlock(&threads->lock);
    }
}

static void await_tasks(pool *threads) {
    for (int spin = 0; atomic_load(&threads->unfinished) > 0;) {
        if (spin < SPINS_BEFORE_SLEEP) {
            spin++;
            spin_once();
        } else {
            threads->idle(threads->idle_user);
            nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
        }
    }
}

static void run(pool *threads, size_t shares, size_t count, pool_task task, void *user) {
    if (pool_size(threads) == 1 || count == 1) {
        for (size_t index = 0; index < count; index++) {
            task(user, index, 0);
        }
        return;
    }
    threads->task = task;
    threads->user = user;
    atomic_store(&threads->unfinished, count);
    for (size_t k = 0; k < shares; k++) {
        member *share = &threads->members[k];
        share->end = count * (k + 1) / shares;
        atomic_store(&share->unclaimed, share->end - count * k / shares);
    }
    announce_batch(threads);
    work(threads, 0);
    await_tasks(threads);
}

void pool_run_in_order(pool *threads, size_t count, pool_task task, void *user) {
    run(threads, 1, count, task, user);
}

void pool_run(pool *threads, size_t count, pool_task task, void *user) {
    run(threads, pool_size(threads), count, task, user);
}

size_t pool_size(const pool *threads) {
    return threads ? threads->size : 1;
}

static bool start_threads(pool *threads) {
    for (threads->started = 1; threads->started < threads->size; threads->started++) {
        member *next = &threads->members[threads->started];
        next->owner = threads;
        if (pthread_create(&next->thread, NULL, serve, next) != 0) {
            return false;
        }
    }
    return true;
}

spk_status pool_create(const spk_host *host, size_t size, void (*idle)(void *user), void *idle_user,
                       pool **created, message *why) {
    *created = NULL;
    pool *threads = memory_allocate(host, 1, sizeof *threads);
    if (!threads) {
        return FAIL_MEMORY(why);
    }
    *threads = (pool){.host = host,
                      .members = memory_allocate_aligned(host, size, sizeof(member)),
                      .size = size,
                      .idle = idle,
                      .idle_user = idle_user,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .wake = PTHREAD_COND_INITIALIZER};
    if (!threads->members) {
        pool_free(threads);
        return FAIL_MEMORY(why);
    }
    if (!start_threads(threads)) {
        pool_free(threads);
        return FAIL(why, SPK_ERROR_SYSTEM, "the system refused to start %zu threads; ask for fewer", size);
    }
    *created = threads;
    return SPK_OK;
}

void pool_free(pool *threads) {
    if (!threads) {
        return;
    }
    atomic_store(&threads->is_closing, true);
    announce_batch(threads);
    for (size_t k = 1; k < threads->started; k++) {
        pthread_join(threads->members[k].thread, NULL);
    }
    pthread_cond_destroy(&threads->wake);
    pthread_mutex_destroy(&threads->lock);
    memory_free_aligned(threads->host, threads->members);
    memory_free(threads->host, threads);
}
