/* Random points of the room, and its largest ball. */
#include "support/specimens.h"
#include "support/testing.h"

enum {
    SAMPLES = 4000
};

/* All samples are in the room, and `share` of them are on the positive side of the plane x = `cut`. */
static void check_samples(double cut, double share, const specimen *items, size_t count) {
    spk_domain *domain = specimen_domain(items, count);
    const part *shape = specimen_part(domain);
    rng random = {7};
    double beyond = 0;
    for (int i = 0; i < SAMPLES; i++) {
        vec3 point = part_sample(shape, &random);
        assert_true(part_depth(shape, point) >= 0);
        beyond += point.x > cut;
    }
    assert_near(beyond / SAMPLES, share, 0.03);
    spk_domain_free(domain);
}

static void samples_are_uniform_in_awkward_domains(void **state) {
    (void)state;
    check_samples(0.5, 5.0 / 32, SPECIMENS({.shape = SPK_SPHERE, .size = {1}}));
    check_samples(0, 0.5, SPECIMENS({.shape = SPK_CYLINDER, .size = {1, 0, 1e6}, .rotation = {45, 45}}));
    check_samples(10, 0.8,
                  SPECIMENS({.shape = SPK_BOX, .size = {1, 1, 1}},
                            {.shape = SPK_BOX, .size = {1, 2, 2}, .position = {1e6, 1e6, 1e6}}));
    check_samples(5, 0.25,
                  SPECIMENS({.shape = SPK_SPHERE, .size = {10}},
                            {.shape = SPK_SPHERE, .role = SPK_HOLE, .size = {9.97}}));
    specimen_mesh hoop = specimen_torus(100, 0.1, 40);
    check_samples(0, 0.5, SPECIMENS({.shape = SPK_MESH, .size = {1}, .rotation = {30, 40}, .mesh = &hoop}));
    specimen_mesh_free(&hoop);
}

static void kept_zones_take_room_but_no_volume(void **state) {
    (void)state;
    for (int radius = 1; radius < 4; radius += 2) {
        spk_domain *domain =
            specimen_domain(SPECIMENS({.shape = SPK_BOX, .size = {2, 2, 2}},
                                      {.shape = SPK_SPHERE, .role = SPK_KEEP_SOLID, .size = {radius}}));
        const part *shape = specimen_part(domain);
        assert_near(part_get_figures(shape)->volume, 8, 0);
        assert_near(part_get_figures(shape)->room_volume, greater(8 - ball_volume(radius), 0), 0.1);
        assert_true(vec3_length(part_sample(shape, &(rng){0})) <= sqrt(3));
        double center[3];
        double largest = -1;
        assert_ok(spk_domain_find_largest_ball(domain, center, &largest));
        assert_near(largest, greater((sqrt(3) - radius) / (sqrt(3) + 1), 0), 1e-7);
        spk_domain_free(domain);
    }
}

static void check_ball(double radius, const specimen *items, size_t count) {
    spk_domain *domain = specimen_domain(items, count);
    inscribed_ball ball;
    assert_ok(part_find_largest_ball(specimen_part(domain), NULL, &ball));
    assert_near(ball.radius / radius, 1, 1e-6);
    assert_near(part_depth(specimen_part(domain), ball.center), ball.radius, 0);
    assert_true(ball.radius_bound >= radius * (1 - 1e-12) && ball.radius_bound < 1.5 * radius);
    spk_domain_free(domain);
}

static void the_largest_ball_matches_closed_forms(void **state) {
    (void)state;
    check_ball(2e-6, SPECIMENS({.shape = SPK_SPHERE, .size = {2e-6}, .position = {1}}));
    check_ball(0.5, SPECIMENS({.shape = SPK_BOX, .size = {1000, 1, 1000}, .rotation = {10, 20, 30}}));
    check_ball(1.5e6, SPECIMENS({.shape = SPK_CONE, .size = {3e6, 0, 4e6}, .rotation = {10, 20, 30}}));
    check_ball(1, SPECIMENS({.shape = SPK_CYLINDER, .size = {5, 0, 30}},
                            {.shape = SPK_CYLINDER, .role = SPK_HOLE, .size = {3, 0, 30}}));
    check_ball(9, SPECIMENS({.shape = SPK_SPHERE, .size = {20}},
                            {.shape = SPK_SPHERE, .role = SPK_HOLE, .size = {4}, .position = {1.2, 1.6}}));
    check_ball(1.1, SPECIMENS({.shape = SPK_BOX, .size = {2, 90, 90}},
                              {.shape = SPK_SPHERE, .size = {1.1}, .position = {50}}));
}

/* It sits in the elbow of an L, between two outer faces and the inner edge. */
static void the_largest_ball_in_a_mesh(void **state) {
    (void)state;
    specimen_mesh elbow = specimen_cubes(0x4fU | 0x4fU << 9U, 2);
    check_ball(2 - sqrt(2),
               SPECIMENS({.shape = SPK_MESH, .size = {1}, .rotation = {5, 50, 70}, .mesh = &elbow}));
    specimen_mesh_free(&elbow);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_are_uniform_in_awkward_domains),
        cmocka_unit_test(kept_zones_take_room_but_no_volume),
        cmocka_unit_test(the_largest_ball_matches_closed_forms),
        cmocka_unit_test(the_largest_ball_in_a_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
