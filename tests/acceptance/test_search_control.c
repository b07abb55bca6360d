/* Repeatability, and each way to start or stop a search. */
#include <pthread.h>
#include <stdlib.h>

#include "support/file_fixture.h"
#include "support/setup.h"

static void assert_same_for_any_threads(setup *job) {
    double *first = NULL;
    for (uint32_t threads = 1; threads <= 5; threads += 2) {
        assert_ok(spk_options_set_threads(job->options, threads));
        assert_int_equal(setup_solve(job).outcome, SPK_SOLVED);
        first = first ? first : setup_copy_centers(job);
        assert_memory_equal(first, spk_result_centers(job->result),
                            3 * spk_result_count(job->result) * sizeof *first);
    }
    free(first);
}

static void one_seed_gives_the_same_bits_for_any_threads(void **state) {
    (void)state;
    const size_t counts[] = {24, 300, 2400};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
        setup job = setup_mixed_cube(counts[k], 0.01);
        setup_balance(&job, NULL, 1e-3);
        assert_same_for_any_threads(&job);
        setup_free(&job);
    }
}

static void another_seed_gives_another_layout(void **state) {
    (void)state;
    setup job = setup_mixed_cube(24, 0.005);
    setup_solve(&job);
    double *first = setup_copy_centers(&job);
    assert_ok(spk_options_set_seed(job.options, 2));
    setup_solve(&job);
    assert_memory_not_equal(first, spk_result_centers(job.result), sizeof *first * 3 * 24);
    free(first);
    setup_free(&job);
}

static void stop_at_ends_an_endless_search_repeatably(void **state) {
    (void)state;
    setup job = setup_mixed_cube(60, 1e9);
    assert_ok(spk_options_set_stop_at(job.options, 4.3));
    assert_same_for_any_threads(&job);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.stopped_by, SPK_STOPPED_BY_STOP_AT);
    assert_true(report.clearance >= 4.3);
    setup_free(&job);
}

static void a_time_limit_searches_until_then_unless_the_effort_ends(void **state) {
    (void)state;
    setup job = setup_mixed_cube(6, 0);
    assert_ok(spk_options_set_time_limit(job.options, 0.3));
    spk_report report = setup_solve(&job);
    assert_int_equal(report.stopped_by, SPK_STOPPED_BY_TIME_LIMIT);
    assert_true(report.seconds >= 0.3);
    assert_ok(spk_options_set_time_limit(job.options, 1e6));
    assert_ok(spk_options_set_effort(job.options, 0.01));
    assert_int_equal(setup_solve(&job).stopped_by, SPK_STOPPED_BY_EFFORT);
    setup_free(&job);
}

static void even_no_time_gives_a_measured_layout(void **state) {
    (void)state;
    setup job = setup_mixed_cube(600, 0);
    assert_ok(spk_options_set_time_limit(job.options, 1e-9));
    spk_report report = setup_solve(&job);
    assert_int_equal(spk_result_count(job.result), 600);
    assert_near(setup_measure(&job, spk_result_centers(job.result)).clearance, report.clearance, 0);
    setup_free(&job);
}

typedef struct watcher {
    pthread_t caller;
    spk_result *result_to_cancel; /* NULL to cancel through the return value */
    bool has_cancelled, is_in_order;
    spk_progress last;
} watcher;

static int32_t cancel_at_the_first_layout(void *user, const spk_progress *progress) {
    watcher *seen = user;
    seen->is_in_order &= pthread_equal(pthread_self(), seen->caller) && !seen->has_cancelled &&
                         progress->done >= seen->last.done && progress->done <= 1;
    seen->last = *progress;
    seen->has_cancelled = !isnan(progress->clearance);
    if (seen->has_cancelled && seen->result_to_cancel) {
        return spk_result_cancel(seen->result_to_cancel);
    }
    return seen->has_cancelled;
}

static void a_cancel_keeps_the_best_layout_so_far(void **state) {
    (void)state;
    setup job = setup_mixed_cube(24, 1e9);
    for (int uses_result = 0; uses_result < 2; uses_result++) {
        watcher seen = {pthread_self(), uses_result ? job.result : NULL, .is_in_order = true};
        assert_ok(spk_options_set_progress(job.options, cancel_at_the_first_layout, &seen));
        spk_report report = setup_solve(&job);
        assert_int_equal(report.stopped_by, SPK_STOPPED_BY_CANCEL);
        assert_int_equal(report.outcome, SPK_SOLVED);
        assert_true(seen.is_in_order);
        assert_true(report.clearance >= seen.last.clearance);
    }
    assert_ok(spk_options_set_progress(job.options, NULL, NULL));
    assert_ok(spk_options_set_effort(job.options, 0.001));
    assert_int_equal(setup_solve(&job).stopped_by, SPK_STOPPED_BY_EFFORT);
    setup_free(&job);
}

static void a_start_is_never_made_worse(void **state) {
    (void)state;
    setup job = setup_mixed_cube(30, 0.05);
    double good = setup_solve(&job).clearance;
    assert_ok(spk_options_set_start(job.options, spk_result_centers(job.result), NULL, 30));
    assert_ok(spk_options_set_effort(job.options, 1e-6));
    assert_ok(spk_options_set_seed(job.options, 7));
    assert_true(setup_solve(&job).clearance >= good);
    assert_ok(spk_options_set_start(job.options, spk_result_centers(job.result), NULL, 29));
    assert_int_equal(spk_solve(job.domain, job.spheres, NULL, job.options, job.result), SPK_ERROR_ARGUMENT);
    assert_contains(spk_result_message(job.result), "the start has 29 voids");
    setup_free(&job);
}

static void a_start_with_all_voids_in_one_place_comes_apart(void **state) {
    (void)state;
    static const double centers[3 * 12] = {0};
    setup job = setup_mixed_cube(12, 0);
    assert_ok(spk_options_set_start(job.options, centers, NULL, 12));
    assert_ok(spk_options_set_starts(job.options, 1));
    assert_true(setup_solve(&job).clearance > 2);
    setup_free(&job);
}

static void a_start_far_from_the_part_is_fetched(void **state) {
    (void)state;
    double centers[3 * 12];
    for (size_t k = 0; k < 3 * 12; k++) {
        centers[k] = 1e6 + 10 * (double)k;
    }
    setup job = setup_mixed_cube(12, 0);
    assert_ok(spk_options_set_start(job.options, centers, NULL, 12));
    assert_true(setup_solve(&job).clearance > 2);
    setup_free(&job);
}

static void a_copy_of_the_options_outlives_its_source(void **state) {
    (void)state;
    setup job = setup_mixed_cube(12, 0.01);
    setup_solve(&job);
    assert_ok(spk_options_set_start(job.options, spk_result_centers(job.result), NULL, 12));
    assert_ok(spk_options_set_plugin(job.options, spk_optimizer_find("lbfgs")));
    assert_ok(spk_options_set_seed(job.options, 9));
    setup_solve(&job);
    double *expected = setup_copy_centers(&job);
    spk_options *source = job.options;
    assert_ok(spk_options_create(NULL, &job.options));
    assert_ok(spk_options_copy(job.options, source));
    spk_options_free(source);
    assert_ok(spk_options_copy(job.options, job.options));
    setup_solve(&job);
    assert_memory_equal(expected, spk_result_centers(job.result), sizeof *expected * 3 * 12);
    free(expected);
    setup_free(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_seed_gives_the_same_bits_for_any_threads),
        cmocka_unit_test(another_seed_gives_another_layout),
        cmocka_unit_test(stop_at_ends_an_endless_search_repeatably),
        cmocka_unit_test(a_time_limit_searches_until_then_unless_the_effort_ends),
        cmocka_unit_test(even_no_time_gives_a_measured_layout),
        cmocka_unit_test(a_cancel_keeps_the_best_layout_so_far),
        cmocka_unit_test(a_start_is_never_made_worse),
        cmocka_unit_test(a_start_far_from_the_part_is_fetched),
        cmocka_unit_test(a_copy_of_the_options_outlives_its_source),
        cmocka_unit_test(a_start_with_all_voids_in_one_place_comes_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
