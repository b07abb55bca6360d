/* Searches side by side in one process. CI runs this under ThreadSanitizer too. */
#include <stdatomic.h>
#include <time.h>

#include "support/sample_jobs.h"
#include "support/setup.h"
#include "support/strict_host.h"

enum {
    SEARCH_COUNT = 8,
    LARGE_COUNT = 4200 /* so many voids that the threads share each evaluation */
};

/* cmocka's assertions are for the main thread alone, so a search only records what happened. */
typedef struct search {
    spk_job *job; /* or else: */
    const setup *large;
    spk_result *result;
    spk_mesh *mesh; /* gets the hollowed part, if there is one */
    pthread_barrier_t *start;
    pthread_t thread;
    atomic_bool is_under_way; /* or over */
    spk_status status;
} search;

static void *run_search(void *user) {
    search *self = user;
    if (self->start) {
        pthread_barrier_wait(self->start);
    }
    const setup *large = self->large;
    self->status =
        large ? spk_solve(large->domain, large->spheres, large->balance, large->options, self->result)
              : sample_run(self->job, self->result);
    if (self->status == SPK_OK && self->mesh) {
        self->status =
            spk_mesh_build(self->mesh, spk_job_domain(self->job), self->result, SPK_SURFACE_HOLLOWED, 0);
    }
    self->is_under_way = true;
    return NULL;
}

static void run_together(search *searches, unsigned count) {
    pthread_barrier_t start;
    assert_int_equal(pthread_barrier_init(&start, NULL, count), 0);
    for (search *one = searches; one < searches + count; one++) {
        one->start = &start;
        assert_int_equal(pthread_create(&one->thread, NULL, run_search, one), 0);
    }
    for (search *one = searches; one < searches + count; one++) {
        assert_int_equal(pthread_join(one->thread, NULL), 0);
        one->start = NULL;
    }
    pthread_barrier_destroy(&start);
}

static void assert_same_together_as_alone(search *searches, unsigned count) {
    strict_host counter;
    strict_host_start(&counter);
    counter.host.log = NULL;
    for (unsigned k = 0; k < count; k++) {
        assert_ok(spk_result_create(&counter.host, &searches[k].result));
    }
    run_together(searches, count);
    for (search *one = searches; one < searches + count; one++) {
        assert_ok(one->status);
        uint64_t together = result_fingerprint(one->result);
        size_t triangle_count = spk_mesh_triangle_count(one->mesh);
        run_search(one);
        assert_ok(one->status);
        assert_int_equal(result_fingerprint(one->result), together);
        assert_int_equal(spk_mesh_triangle_count(one->mesh), triangle_count);
        spk_result_free(one->result);
    }
    assert_int_equal(counter.live_blocks, 0);
}

static void eight_different_jobs(void **state) {
    (void)state;
    search searches[SEARCH_COUNT] = {0};
    for (uint32_t k = 0; k < SEARCH_COUNT; k++) {
        searches[k].job =
            sample_job(NULL, k % SAMPLE_KIND_COUNT, optimizer_names[k / 3 % OPTIMIZER_COUNT], 1 + k % 3);
    }
    assert_same_together_as_alone(searches, SEARCH_COUNT);
    for (size_t k = 0; k < SEARCH_COUNT; k++) {
        spk_job_free(searches[k].job);
    }
}

/* All the searches race to prepare the domain, and then to export it. */
static void share_one_job(sample_kind kind, const char *optimizer) {
    spk_job *job = sample_job(NULL, kind, optimizer, 2);
    search searches[SEARCH_COUNT] = {0};
    for (size_t k = 0; k < SEARCH_COUNT; k++) {
        searches[k].job = job;
        assert_ok(kind == SAMPLE_MESH ? spk_mesh_create(NULL, &searches[k].mesh) : SPK_OK);
    }
    assert_same_together_as_alone(searches, SEARCH_COUNT);
    for (size_t k = 0; k < SEARCH_COUNT; k++) {
        spk_mesh_free(searches[k].mesh);
    }
    spk_job_free(job);
}

static void eight_searches_that_share_all_their_inputs(void **state) {
    (void)state;
    share_one_job(SAMPLE_MESH, "lbfgs");
    share_one_job(SAMPLE_FILL_SHARE, "lbfgs");
    for (size_t k = 0; k < OPTIMIZER_COUNT; k++) {
        share_one_job(SAMPLE_BALANCED, optimizer_names[k]);
    }
}

static void large_searches_whose_threads_share_each_evaluation(void **state) {
    (void)state;
    setup large = setup_mixed_cube(LARGE_COUNT, 0.01);
    setup_balance(&large, NULL, 1e-3);
    assert_ok(spk_options_set_threads(large.options, 3));
    search searches[2] = {{.large = &large}, {.large = &large}};
    assert_same_together_as_alone(searches, 2);
    setup_free(&large);
}

static int32_t note_progress(void *user, const spk_progress *progress) {
    (void)progress;
    ((search *)user)->is_under_way = true;
    return 0;
}

/* Nothing but the cancel would end these searches. */
static void cancel_midway(search *searches, size_t count) {
    for (size_t k = 0; k < count; k++) {
        search *one = &searches[k];
        spk_options *options = one->large ? one->large->options : spk_job_options(one->job);
        assert_ok(spk_options_set_effort(options, 1e12));
        assert_ok(spk_options_set_search(options, SPK_SEARCH_HOPPING));
        assert_ok(spk_options_set_progress(options, note_progress, one));
        assert_ok(spk_result_create(NULL, &one->result));
        assert_int_equal(pthread_create(&one->thread, NULL, run_search, one), 0);
    }
    for (size_t k = 0; k < count; k++) {
        while (!searches[k].is_under_way) {
            nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        }
        assert_ok(spk_result_cancel(searches[k].result));
        assert_int_equal(pthread_join(searches[k].thread, NULL), 0);
    }
}

static void another_thread_cancels_each_search_in_turn(void **state) {
    (void)state;
    setup large = setup_mixed_cube(LARGE_COUNT, 0);
    assert_ok(spk_options_set_threads(large.options, 3));
    search searches[SEARCH_COUNT] = {{.large = &large}, {.job = sample_job(NULL, SAMPLE_FILL, "lbfgs", 2)}};
    size_t count = 2;
    for (size_t k = 0; k < 2 * (size_t)OPTIMIZER_COUNT; k++) {
        searches[count++].job = sample_job(NULL, SAMPLE_BALANCED, optimizer_names[k / 2], 1 + k % 2);
    }
    cancel_midway(searches, count);
    for (search *one = searches; one < searches + count; one++) {
        spk_report report = {.size = sizeof report};
        assert_ok(one->status);
        assert_ok(spk_result_get_report(one->result, &report));
        assert_int_equal(report.stopped_by, SPK_STOPPED_BY_CANCEL);
        assert_int_not_equal(report.outcome, SPK_NO_LAYOUT);
        spk_result_free(one->result);
        spk_job_free(one->job);
    }
    setup_free(&large);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_different_jobs),
        cmocka_unit_test(eight_searches_that_share_all_their_inputs),
        cmocka_unit_test(large_searches_whose_threads_share_each_evaluation),
        cmocka_unit_test(another_thread_cancels_each_search_in_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
