/* What the library takes from the process: memory and threads. guest.mk has the linker send our calls of the
 * system's functions through the wrappers here. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "support/file_fixture.h"
#include "support/sample_jobs.h"

static _Atomic long system_allocations;
static long live_threads;
static long threads_left = -1; /* the creation that finds this at 0 fails */

static void count_allocation(void) {
    system_allocations++;
}

/* NOLINTBEGIN: the linker dictates these names */
#define WRAP(type, name, parameters, call)                                                                   \
    type __real_##name parameters __attribute__((weak));                                                     \
    type __wrap_##name parameters {                                                                          \
        return call;                                                                                         \
    }
#define WRAP_ALLOCATOR(type, name, parameters, ...)                                                          \
    WRAP(type, name, parameters, (count_allocation(), __real_##name(__VA_ARGS__)))

WRAP_ALLOCATOR(void *, malloc, (size_t size), size)
WRAP_ALLOCATOR(void *, calloc, (size_t count, size_t size), count, size)
WRAP_ALLOCATOR(void *, realloc, (void *block, size_t size), block, size)
WRAP_ALLOCATOR(void *, aligned_alloc, (size_t alignment, size_t size), alignment, size)
WRAP_ALLOCATOR(int, posix_memalign, (void **block, size_t alignment, size_t size), block, alignment, size)
WRAP_ALLOCATOR(char *, strdup, (const char *text), text)
WRAP(int, pthread_create, (pthread_t * thread, const pthread_attr_t *how, void *(*run)(void *), void *user),
     threads_left-- == 0 ? EAGAIN : (live_threads++, __real_pthread_create(thread, how, run, user)))
WRAP(int, pthread_join, (pthread_t thread, void **answer),
     (live_threads--, __real_pthread_join(thread, answer)))

static void skip_unless_wrapped(void) {
    if (!__real_malloc) {
        skip();
    }
}

/* A sanitizer replaces the heap, and then keeps the count. */
size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

static size_t heap_bytes(void) {
    if (__sanitizer_get_current_allocated_bytes) {
        return __sanitizer_get_current_allocated_bytes();
    }
#ifdef __GLIBC__
    return mallinfo2().uordblks + mallinfo2().hblkhd;
#else
    skip();
    return 0;
#endif
}
/* NOLINTEND */

static void run_and_export(file_fixture *fixture, const spk_job *job, bool writes_files) {
    spk_result *result = NULL;
    assert_ok(spk_result_create(&fixture->counter.host, &result));
    assert_ok(sample_run(job, result));
    const char *const names[] = {"a.stl", "a.3mf", "a.scad", "a.csv", "a.png"};
    for (size_t k = 0; writes_files && k < sizeof names / sizeof *names; k++) {
        assert_ok(spk_io_write(fixture->io, IN_FOLDER(fixture, names[k]), spk_job_domain(job), result));
    }
    assert_ok(spk_io_write_result(fixture->io, IN_FOLDER(fixture, "a.json"), result, NULL));
    spk_result_free(result);
}

/* The test's host calls malloc once for each of its allocations, so any further call went past it. */
static long allocations_past(const strict_host *counter) {
    return system_allocations + counter->allocations_left;
}

static void the_host_gets_every_allocation(void **state) {
    skip_unless_wrapped();
    file_fixture *fixture = *state;
    for (size_t k = 0; k < (size_t)SAMPLE_KIND_COUNT + OPTIMIZER_COUNT; k++) {
        bool is_default = k < SAMPLE_KIND_COUNT;
        spk_job *job = sample_job(&fixture->counter.host, is_default ? (sample_kind)k : SAMPLE_BALANCED,
                                  optimizer_names[is_default ? 0 : k - SAMPLE_KIND_COUNT], 2);
        long before = allocations_past(&fixture->counter);
        run_and_export(fixture, job, k == SAMPLE_MESH);
        assert_int_equal(allocations_past(&fixture->counter), before);
        spk_job_free(job);
    }
    long before = allocations_past(&fixture->counter);
    spk_job *job = NULL;
    assert_ok(spk_io_read_job(fixture->io, "tests/fixtures/format-1/every-key.job.json", &job));
    assert_ok(spk_io_read_mesh(fixture->io, IN_FOLDER(fixture, "a.stl"), fixture->mesh));
    assert_ok(spk_io_read_mesh(fixture->io, IN_FOLDER(fixture, "a.3mf"), fixture->mesh));
    spk_job_free(job);
    assert_int_equal(allocations_past(&fixture->counter), before);

    spk_fill *without_host = NULL;
    assert_ok(spk_fill_create(NULL, &without_host));
    spk_fill_free(without_host);
    assert_int_equal(allocations_past(&fixture->counter), before + 1);
}

static void fail_each_thread(const strict_host *counter, const spk_job *job) {
    spk_result *result = NULL;
    assert_ok(spk_result_create(&counter->host, &result));
    long idle_blocks = counter->live_blocks;
    for (long allowed = 0;; allowed++) {
        threads_left = allowed;
        spk_status status = sample_run(job, result);
        assert_int_equal(live_threads, 0);
        if (threads_left >= 0) {
            assert_ok(status);
            assert_true(allowed > 0);
            break;
        }
        assert_int_equal(status, SPK_ERROR_SYSTEM);
        assert_contains(spk_result_message(result), "threads");
        assert_int_equal(spk_result_outcome(result), SPK_NO_LAYOUT);
        assert_int_equal(counter->live_blocks, idle_blocks);
    }
    threads_left = -1;
    spk_result_free(result);
}

static void each_thread_may_be_refused(void **state) {
    skip_unless_wrapped();
    const file_fixture *fixture = *state;
    for (sample_kind kind = 0; kind < SAMPLE_KIND_COUNT; kind++) {
        spk_job *job = sample_job(NULL, kind, "lbfgs", 4);
        fail_each_thread(&fixture->counter, job);
        spk_job_free(job);
    }
}

static void one_thread_means_no_other(void **state) {
    skip_unless_wrapped();
    for (sample_kind kind = 0; kind < SAMPLE_KIND_COUNT; kind++) {
        spk_job *job = sample_job(NULL, kind, "lbfgs", 1);
        threads_left = 0;
        run_and_export(*state, job, kind == SAMPLE_MESH);
        assert_int_equal(threads_left, 0);
        spk_job_free(job);
    }
    threads_left = -1;
}

/* Of fifty rounds one has ralg and one Ipopt, whose own memory counts too. Five have a second thread. */
static void run_rounds(int count) {
    for (int round = 0; round < count; round++) {
        const char *optimizer = optimizer_names[round % 50 < OPTIMIZER_COUNT ? round % 50 : 0];
        spk_job *job = sample_job(NULL, SAMPLE_BALANCED, optimizer, round % 10 == 0 ? 2 : 1);
        spk_result *result = NULL;
        assert_ok(spk_result_create(NULL, &result));
        assert_ok(spk_options_set_starts(spk_job_options(job), 1));
        assert_ok(sample_run(job, result));
        spk_result_free(result);
        spk_job_free(job);
    }
}

static void a_thousand_rounds_do_not_grow_memory(void **state) {
    (void)state;
    run_rounds(100); /* the C library and BLAS keep some memory from their first use */
    size_t before = heap_bytes();
    run_rounds(1000);
    assert_in_range(heap_bytes(), 1, before + 8 * 1000); /* less than the smallest block for each round */
    assert_int_equal(live_threads, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(the_host_gets_every_allocation),
        FILE_TEST(each_thread_may_be_refused),
        FILE_TEST(one_thread_means_no_other),
        cmocka_unit_test(a_thousand_rounds_do_not_grow_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
