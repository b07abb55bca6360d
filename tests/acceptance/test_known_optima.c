/* Optima that are known in closed form, in every pose and at every scale. */
#include "support/setup.h"

typedef struct placing {
    double scale;
    const double *rotation, *position;
} placing;

/* Adds a part and its voids at a scale of `at->scale`, and gives the best clearance at a scale of 1. */
typedef double (*known_job)(setup *job, const placing *at);

static void add_voids(setup *job, const placing *at, double radius, size_t count) {
    assert_ok(spk_spheres_add(job->spheres, radius * at->scale, count, 0));
}

static void add_box(setup *job, const placing *at, double x, double y, double z) {
    double edges[3] = {x * at->scale, y * at->scale, z * at->scale};
    assert_ok(spk_domain_add_box(job->domain, SPK_BODY, edges, at->rotation, at->position));
}

static double one_in_a_box(setup *job, const placing *at) {
    add_box(job, at, 10, 14, 18);
    add_voids(job, at, 2, 1);
    return 3;
}

static double one_in_a_ball(setup *job, const placing *at) {
    assert_ok(spk_domain_add_sphere(job->domain, SPK_BODY, 7 * at->scale, at->position));
    add_voids(job, at, 2, 1);
    return 5;
}

static double one_in_a_cylinder(setup *job, const placing *at) {
    assert_ok(spk_domain_add_cylinder(job->domain, SPK_BODY, 4 * at->scale, 20 * at->scale, at->rotation,
                                      at->position));
    add_voids(job, at, 1, 1);
    return 3;
}

/* The section is a triangle of sides 12, 10 and 10, whose inscribed circle has radius 3. */
static double one_in_a_cone(setup *job, const placing *at) {
    assert_ok(spk_domain_add_cone(job->domain, SPK_BODY, 6 * at->scale, 0, 8 * at->scale, at->rotation,
                                  at->position));
    add_voids(job, at, 1, 1);
    return 2;
}

static double one_in_a_tetrahedron(setup *job, const placing *at) {
    double a = 6 * at->scale;
    double corners[] = {a, a, a, a, -a, -a, -a, a, -a, -a, -a, a};
    assert_ok(spk_domain_add_polyhedron(job->domain, SPK_BODY, corners, 4, at->rotation, at->position));
    add_voids(job, at, 1, 1);
    return 6 / sqrt(3) - 1;
}

static double one_in_a_shell(setup *job, const placing *at) {
    assert_ok(spk_domain_add_sphere(job->domain, SPK_BODY, 10 * at->scale, at->position));
    assert_ok(spk_domain_add_sphere(job->domain, SPK_HOLE, 4 * at->scale, at->position));
    add_voids(job, at, 1, 1);
    return 2;
}

static double two_in_a_ball(setup *job, const placing *at) {
    assert_ok(spk_domain_add_sphere(job->domain, SPK_BODY, 10 * at->scale, at->position));
    add_voids(job, at, 3, 1);
    add_voids(job, at, 1, 1);
    return (20 - 8) / 3.0;
}

static double eight_in_a_cube(setup *job, const placing *at) {
    add_box(job, at, 20, 20, 20);
    add_voids(job, at, 2, 8);
    setup_balance(job, NULL, 1e-3 * at->scale);
    return (20 - 8) / 3.0;
}

static void check_in_every_pose(void **state) {
    const known_job *build = *state;
    static const double turn[] = {31, -47, 113};
    static const double away[] = {1000, -1000, 1000};
    const placing placings[] = {{1, NULL, NULL},    {1, turn, NULL},   {1, turn, away},
                                {1e-6, turn, NULL}, {1e6, turn, away}, {1e-6, NULL, away}};
    for (size_t k = 0; k < sizeof placings / sizeof *placings; k++) {
        setup job = setup_empty(0.05);
        double expected = (*build)(&job, &placings[k]) * placings[k].scale;
        spk_report report = setup_solve(&job);
        assert_int_equal(report.outcome, SPK_SOLVED);
        assert_near(report.clearance, expected, 1e-6 * expected);
        assert_true(report.clearance <= expected);
        setup_free(&job);
    }
}

#define KNOWN(job)                                                                                           \
    {                                                                                                        \
#job, check_in_every_pose, NULL, NULL, &(known_job) {                                                \
            job                                                                                              \
        }                                                                                                    \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        KNOWN(one_in_a_box),         KNOWN(one_in_a_ball),  KNOWN(one_in_a_cylinder), KNOWN(one_in_a_cone),
        KNOWN(one_in_a_tetrahedron), KNOWN(one_in_a_shell), KNOWN(two_in_a_ball),     KNOWN(eight_in_a_cube),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
