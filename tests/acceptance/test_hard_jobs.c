/* Jobs that cannot be done, or only just, and parts that are awkward to search. */
#include "base/vec3.h"
#include "support/file_fixture.h"
#include "support/setup.h"

static setup cube_with(double edge, double radius, size_t count) {
    setup job = setup_empty(0.03);
    setup_add_box(&job, SPK_BODY, (double[]){edge, edge, edge}, NULL);
    assert_ok(spk_spheres_add(job.spheres, radius, count, 0));
    return job;
}

static void voids_that_do_not_fit_say_how_much_to_shrink(void **state) {
    (void)state;
    setup job = cube_with(10, 2.7, 8); /* 2.5 would fit, which is 7.41% less */
    setup_balance(&job, NULL, 1e-3);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_DOES_NOT_FIT);
    assert_near(report.clearance, (10 - 4 * 2.7) / 3, 1e-6);
    assert_contains(spk_result_message(job.result), "none found");
    assert_contains(spk_result_message(job.result), "shrink by 7.41%");
    setup_free(&job);
}

static void a_proof_replaces_none_found(void **state) {
    (void)state;
    setup job = cube_with(10, 5.5, 1);
    assert_int_equal(setup_solve(&job).outcome, SPK_DOES_NOT_FIT);
    assert_contains(spk_result_message(job.result), "cannot fit: one has radius 5.5");
    assert_contains(spk_result_message(job.result), "shrink by 9.1%");
    assert_ok(spk_spheres_add(job.spheres, 4, 5, 0));
    assert_int_equal(setup_solve(&job).outcome, SPK_DOES_NOT_FIT);
    assert_contains(spk_result_message(job.result), "cannot fit: their volume is 2.037");
    setup_free(&job);
}

/* A void of radius 3 that is `shift` off centre in a cube of 10 moves the centre of mass by this much. */
static double moved_by(double shift) {
    return shift * ball_volume(3) / (1000 - ball_volume(3));
}

static void the_balance_takes_what_it_needs_from_the_clearance(void **state) {
    (void)state;
    setup job = cube_with(10, 3, 1);
    setup_balance(&job, (double[]){moved_by(1.5), 0, 0}, 0);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_SOLVED);
    assert_near(report.clearance, 0.5, 1e-6);
    assert_near(spk_result_centers(job.result)[0], -1.5, 1e-6);
    assert_ok(spk_balance_set_axes(job.balance, SPK_AXIS_Y | SPK_AXIS_Z));
    assert_near(setup_solve(&job).clearance, 2, 1e-6);
    setup_free(&job);
}

static void a_target_out_of_reach_says_how_near_it_came(void **state) {
    (void)state;
    setup job = cube_with(10, 3, 1);
    setup_balance(&job, (double[]){0, 1, 0}, 1e-3);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_UNBALANCED);
    assert_true(report.clearance >= 0);
    assert_near(report.imbalance, 1 - moved_by(2), 1e-4);
    assert_contains(spk_result_message(job.result), "out of reach");

    setup_balance(&job, (double[]){0, 1e4, 0}, 1e-3);
    assert_ok(spk_options_set_optimizer(job.options, "ralg"));
    assert_ok(spk_options_set_starts(job.options, 3));
    report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_UNBALANCED);
    assert_near(report.center_of_mass[1], moved_by(2), 1e-3);
    setup_free(&job);
}

static void a_target_that_crowds_the_voids_is_only_not_found(void **state) {
    (void)state;
    setup job = cube_with(10, 2.4, 8);
    setup_balance(&job, (double[]){0.8, 0, 0}, 1e-3);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_UNBALANCED);
    assert_true(report.center_of_mass[0] > 0.1);
    assert_contains(spk_result_message(job.result), "none found");
    setup_free(&job);
}

static void ballast_goes_towards_the_target(void **state) {
    (void)state;
    setup job = cube_with(20, 2, 4);
    assert_ok(spk_spheres_add(job.spheres, 2, 1, 8));
    setup_balance(&job, (double[]){0, 0, -0.2}, 1e-4);
    spk_report report = setup_solve(&job);
    assert_int_equal(report.outcome, SPK_SOLVED);
    assert_near(report.center_of_mass[2], -0.2, 1e-4);
    assert_near(report.mass, 8000 + (7 - 4) * ball_volume(2), 1e-9);
    assert_true(spk_result_centers(job.result)[3 * 4 + 2] < 0);
    setup_free(&job);
}

static void bodies_far_apart_each_get_their_share(void **state) {
    (void)state;
    setup job = cube_with(20, 2, 9);
    setup_add_box(&job, SPK_BODY, (double[]){12, 12, 12}, (double[]){5000, 0, 0});
    assert_near(setup_solve(&job).clearance, 4, 1e-6); /* eight in the large one, and one in the small */
    setup_free(&job);
}

static void many_small_bodies_each_get_one(void **state) {
    (void)state;
    setup job = setup_empty(0.02);
    for (int k = 0; k < 300; k++) {
        assert_ok(spk_domain_add_sphere(job.domain, SPK_BODY, 3,
                                        (double[]){10.0 * (k % 20), k / 2.0 - k % 20 / 2.0, 0}));
    }
    assert_ok(spk_spheres_add(job.spheres, 2, 300, 0));
    assert_near(setup_solve(&job).clearance, 1, 1e-4);
    setup_free(&job);
}

static void a_long_thin_rod_holds_a_row(void **state) {
    (void)state;
    setup job = setup_empty(0.01);
    assert_ok(spk_domain_add_cylinder(job.domain, SPK_BODY, 2, 8000, (double[]){20, 50, 0}, NULL));
    assert_ok(spk_spheres_add(job.spheres, 1, 2100, 0));
    assert_near(setup_solve(&job).clearance, 1, 1e-3);
    setup_free(&job);
}

static void radii_may_differ_a_hundredfold(void **state) {
    (void)state;
    setup job = cube_with(210, 100, 1);
    assert_ok(spk_spheres_add(job.spheres, 1, 2500, 0));
    assert_near(setup_solve(&job).clearance, 5, 1e-3);
    setup_free(&job);
}

static void a_mistake_of_units_is_named(void **state) {
    (void)state;
    setup job = cube_with(10, 1e6, 1);
    assert_int_equal(setup_solve(&job).outcome, SPK_DOES_NOT_FIT);
    assert_contains(spk_result_message(job.result), "e-06 of their size");
    setup_free(&job);
}

static void a_result_is_not_exported_into_a_part_that_has_changed(void **state) {
    (void)state;
    setup job = cube_with(10, 3, 1);
    setup_solve(&job);
    spk_mesh *mesh = NULL;
    assert_ok(spk_mesh_create(NULL, &mesh));
    assert_ok(spk_mesh_build(mesh, job.domain, job.result, SPK_SURFACE_HOLLOWED, 0));
    assert_ok(spk_domain_add_sphere(job.domain, SPK_HOLE, 1, (double[]){5, 0, 0}));
    assert_int_equal(spk_mesh_build(mesh, job.domain, job.result, SPK_SURFACE_HOLLOWED, 0),
                     SPK_ERROR_ARGUMENT);
    assert_contains(spk_mesh_message(mesh), "void 0 has a wall of 1 in it, not 2");
    spk_mesh_free(mesh);
    setup_free(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(voids_that_do_not_fit_say_how_much_to_shrink),
        cmocka_unit_test(a_proof_replaces_none_found),
        cmocka_unit_test(the_balance_takes_what_it_needs_from_the_clearance),
        cmocka_unit_test(a_target_out_of_reach_says_how_near_it_came),
        cmocka_unit_test(a_target_that_crowds_the_voids_is_only_not_found),
        cmocka_unit_test(ballast_goes_towards_the_target),
        cmocka_unit_test(bodies_far_apart_each_get_their_share),
        cmocka_unit_test(many_small_bodies_each_get_one),
        cmocka_unit_test(a_long_thin_rod_holds_a_row),
        cmocka_unit_test(radii_may_differ_a_hundredfold),
        cmocka_unit_test(a_mistake_of_units_is_named),
        cmocka_unit_test(a_result_is_not_exported_into_a_part_that_has_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
