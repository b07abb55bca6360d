/* spk_measure, against figures worked out by hand and against a loop over all pairs. */
#include "base/random.h"
#include "support/setup.h"

static void the_three_clearances_are_apart(void **state) {
    (void)state;
    setup job = setup_empty(0);
    setup_add_box(&job, SPK_BODY, (double[]){40, 40, 40}, NULL);
    assert_ok(spk_domain_add_sphere(job.domain, SPK_KEEP_SOLID, 2, (double[]){0, 0, 10}));
    assert_ok(spk_spheres_add_array(job.spheres, (double[]){1, 2, 3}, NULL, 3));
    spk_report report = setup_measure(&job, (double[]){0, 0, 5, 16.5, 0, 0, -3, 0, 1});
    assert_int_equal(report.outcome, SPK_SOLVED);
    assert_near(report.pair_clearance, 1, 1e-12);
    assert_near(report.body_clearance, 1.5, 1e-12);
    assert_near(report.obstacle_clearance, 2, 1e-12);
    assert_true(report.clearance == report.pair_clearance && report.clearance <= 1);
    assert_int_equal(report.tightest_pair[0], 0);
    assert_int_equal(report.tightest_pair[1], 2);
    assert_int_equal(report.tightest_to_wall, 1);

    report = setup_measure(&job, (double[]){0, 0, 5, 19, 0, 0, -3, 0, 1});
    assert_int_equal(report.outcome, SPK_DOES_NOT_FIT);
    assert_string_equal(spk_result_message(job.result), "void 1 reaches 1 out of the part");
    setup_free(&job);
}

static void mass_and_inertia_follow_the_parallel_axes(void **state) {
    (void)state;
    setup job = setup_empty(0);
    setup_add_box(&job, SPK_BODY, (double[]){10, 10, 10}, NULL);
    assert_ok(spk_domain_set_density(job.domain, 2));
    assert_ok(spk_spheres_add_array(job.spheres, (double[]){1}, (double[]){400}, 1));
    setup_balance(&job, NULL, 0.1);
    spk_report report = setup_measure(&job, (double[]){2, 0, 0});
    assert_near(report.mass, 1600, 1e-9);
    assert_near(report.center_of_mass[0], -0.5, 1e-12);
    assert_near(report.imbalance, 0.5, 1e-12);
    assert_int_equal(report.outcome, SPK_UNBALANCED);
    assert_near(report.removed_fraction, ball_volume(1) / 1000, 1e-15);
    double about_x = 2000 * 100 / 6.0 - 400 * 0.4;
    assert_near(report.inertia[0], about_x, 1e-8);
    assert_near(report.inertia[4], about_x + 2000 * 0.25 - 400 * 2.5 * 2.5, 1e-8);
    assert_near(report.inertia[1], 0, 1e-8);
    assert_true(isinf(report.pair_clearance) && isinf(report.obstacle_clearance));
    assert_int_equal(report.tightest_pair[0], -1);
    setup_free(&job);
}

static double least_gap(const double *centers, const double *radii, size_t count) {
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            double distance = vec3_distance(vec3_load(&centers[3 * i]), vec3_load(&centers[3 * j]));
            least = lesser(least, distance - radii[i] - radii[j]);
        }
    }
    return least;
}

static void the_tightest_pair_is_that_of_all_pairs(void **state) {
    (void)state;
    enum {
        MOST = 700
    };
    static double centers[3 * MOST];
    static double radii[MOST];
    rng random = {1};
    for (int round = 0; round < 30; round++) {
        size_t count = 2 + rng_below(&random, MOST - 1);
        double smallest = pow(10, rng_between(&random, -4, 1));
        for (size_t i = 0; i < count; i++) {
            vec3_store(&centers[3 * i], vec3_scale(rng_in_ball(&random), 200));
            radii[i] = smallest * pow(100, rng_uniform(&random));
        }
        setup job = setup_empty(0);
        assert_ok(spk_domain_add_sphere(job.domain, SPK_BODY, 300, NULL));
        assert_ok(spk_spheres_add_array(job.spheres, radii, NULL, count));
        assert_near(setup_measure(&job, centers).pair_clearance, least_gap(centers, radii, count), 1e-11);
        setup_free(&job);
    }
}

static void a_list_of_voids_can_take_from_its_own_radii(void **state) {
    (void)state;
    setup job = setup_empty(0);
    assert_ok(spk_spheres_add_array(job.spheres, (double[]){1, 2, 3}, NULL, 3));
    const double *own = spk_spheres_radii(job.spheres);
    assert_ok(spk_spheres_add_array(job.spheres, own + 1, own, 2));
    assert_memory_equal(spk_spheres_radii(job.spheres), ((double[]){1, 2, 3, 2, 3}), 5 * sizeof(double));
    setup_free(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_three_clearances_are_apart),
        cmocka_unit_test(a_list_of_voids_can_take_from_its_own_radii),
        cmocka_unit_test(mass_and_inertia_follow_the_parallel_axes),
        cmocka_unit_test(the_tightest_pair_is_that_of_all_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
