/* The domain's handle: its arguments, its errors and its memory. */
#include <pthread.h>
#include <string.h>

#include "support/specimens.h"
#include "support/strict_host.h"
#include "support/surfaces.h"

static const double ones[3] = {1, 1, 1};

static void assert_message_has(const spk_domain *domain, const char *text) {
    if (!strstr(spk_domain_message(domain), text)) {
        fail_msg("\"%s\" lacks \"%s\"", spk_domain_message(domain), text);
    }
}

static void assert_refused(const spk_domain *domain, spk_status status, const char *name) {
    assert_int_equal(status, SPK_ERROR_ARGUMENT);
    assert_message_has(domain, name);
}

static void bad_sizes_are_named(void **state) {
    (void)state;
    const double values[] = {NAN, INFINITY, -1, 1e200, 1e-200, 0};
    spk_domain *domain = specimen_domain(NULL, 0);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        double bad = values[i];
        assert_refused(domain, spk_domain_add_box(domain, SPK_BODY, (double[]){1, bad, 1}, NULL, NULL),
                       "edges[1]");
        assert_refused(domain, spk_domain_add_sphere(domain, SPK_HOLE, bad, NULL), "radius");
        assert_refused(domain, spk_domain_add_cylinder(domain, SPK_BODY, bad, 1, NULL, NULL), "radius");
        assert_refused(domain, spk_domain_add_cylinder(domain, SPK_BODY, 1, bad, NULL, NULL), "height");
        assert_refused(domain, spk_domain_add_cone(domain, SPK_BODY, bad, 0, 1, NULL, NULL), "radius");
        assert_refused(domain, spk_domain_add_cone(domain, SPK_BODY, 0, bad, 1, NULL, NULL), "top_radius");
        assert_refused(domain, spk_domain_add_cone(domain, SPK_BODY, 1, 0, bad, NULL, NULL), "height");
        assert_refused(domain, spk_domain_set_density(domain, bad), "density");
        assert_refused(domain, spk_domain_set_mass(domain, bad, ones), "mass");
        assert_refused(domain, spk_domain_set_solid_mass(domain, 0, bad), bad == 0 ? "index" : "mass");
    }
    assert_int_equal(spk_domain_solid_count(domain), 0);
    assert_ok(spk_domain_add_sphere(domain, SPK_BODY, 1, NULL));
    assert_string_equal(spk_domain_message(domain), "");
    spk_domain_free(domain);
}

static void other_bad_arguments_are_named(void **state) {
    (void)state;
    const double bad[12] = {0, 0, NAN};
    const double square[12] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};
    double out[3];
    spk_domain *domain = specimen_domain(SPECIMENS({.shape = SPK_SPHERE, .size = {1}}));
    assert_refused(domain, spk_domain_add_box(domain, 3, ones, NULL, NULL), "role");
    assert_refused(domain, spk_domain_add_box(domain, SPK_BODY, NULL, NULL, NULL), "edges");
    assert_refused(domain, spk_domain_add_box(domain, SPK_BODY, ones, bad, NULL), "rotation[2]");
    assert_refused(domain, spk_domain_add_box(domain, SPK_BODY, ones, NULL, bad), "position[2]");
    assert_refused(domain, spk_domain_add_box(domain, SPK_BODY, ones, NULL, (double[]){1e18, 0, 0}),
                   "position");
    assert_refused(domain, spk_domain_add_polyhedron(domain, SPK_BODY, NULL, 4, NULL, NULL), "vertices");
    assert_refused(domain, spk_domain_add_polyhedron(domain, SPK_BODY, bad, 4, NULL, NULL), "vertices[2]");
    assert_refused(domain, spk_domain_add_polyhedron(domain, SPK_BODY, square, 3, NULL, NULL),
                   "vertex_count");
    assert_refused(domain, spk_domain_add_polyhedron(domain, SPK_BODY, square, 4, NULL, NULL), "plane");
    assert_int_equal(spk_domain_add_polyhedron(domain, SPK_BODY, square, SIZE_MAX, NULL, NULL),
                     SPK_ERROR_LIMIT);
    assert_refused(domain, spk_domain_set_mass(domain, 1, NULL), "centroid");
    assert_refused(domain, spk_domain_get_info(domain, NULL), "info");
    assert_refused(domain, spk_domain_get_info(domain, &(spk_part_info){0}), "size");
    assert_refused(domain, spk_domain_get_depths(domain, bad, 1, out), "points[2]");
    assert_refused(domain, spk_domain_get_depths(domain, ones, 1, NULL), "depths");
    assert_refused(domain, spk_domain_get_depths(domain, ones, SIZE_MAX, out), "count");
    assert_refused(domain, spk_domain_find_largest_ball(domain, NULL, out), "center");
    assert_refused(domain, spk_domain_find_largest_ball(domain, out, NULL), "radius");
    assert_int_equal(spk_domain_solid_count(domain), 1);
    spk_domain_free(domain);
}

static void bad_meshes_are_named(void **state) {
    (void)state;
    spk_domain *domain = specimen_domain(NULL, 0);
    spk_mesh *empty = NULL;
    assert_ok(spk_mesh_create(NULL, &empty));
    assert_refused(domain, spk_domain_add_mesh(domain, SPK_BODY, NULL, 1, NULL, NULL), "mesh");
    assert_refused(domain, spk_domain_add_mesh(domain, SPK_BODY, empty, 1, NULL, NULL), "no triangles");
    assert_refused(domain, spk_domain_add_mesh(domain, SPK_BODY, empty, -1, NULL, NULL), "scale");
    specimen_mesh cube = specimen_cubes(1, 1);
    assert_refused(
        domain, specimen_add(domain, &(specimen){.shape = SPK_MESH, .size = {1e20}, .mesh = &cube}), "scale");
    specimen_mesh_free(&cube);
    spk_mesh_free(empty);
    spk_domain_free(domain);
}

static void a_null_handle_is_refused(void **state) {
    (void)state;
    double out[3];
    const spk_status statuses[] = {
        spk_domain_create(NULL, NULL),
        spk_domain_add_box(NULL, SPK_BODY, ones, NULL, NULL),
        spk_domain_add_sphere(NULL, SPK_BODY, 1, NULL),
        spk_domain_add_cylinder(NULL, SPK_BODY, 1, 1, NULL, NULL),
        spk_domain_add_cone(NULL, SPK_BODY, 1, 0, 1, NULL, NULL),
        spk_domain_add_polyhedron(NULL, SPK_BODY, ones, 1, NULL, NULL),
        spk_domain_add_mesh(NULL, SPK_BODY, NULL, 1, NULL, NULL),
        spk_domain_set_density(NULL, 1),
        spk_domain_set_mass(NULL, 1, ones),
        spk_domain_set_solid_mass(NULL, 0, 1),
        spk_domain_get_solid(NULL, 0, &(spk_solid_info){.size = sizeof(spk_solid_info)}),
        spk_domain_prepare(NULL),
        spk_domain_get_info(NULL, &(spk_part_info){.size = sizeof(spk_part_info)}),
        spk_domain_get_depths(NULL, ones, 1, out),
        spk_domain_find_largest_ball(NULL, out, out)};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        assert_int_equal(statuses[i], SPK_ERROR_ARGUMENT);
    }
    assert_int_equal(spk_domain_solid_count(NULL) + spk_domain_warning_count(NULL), 0);
    assert_string_equal(spk_domain_message(NULL), "");
    assert_string_equal(spk_domain_warning(NULL, 0), "");
    spk_domain_free(NULL);
}

static void assert_empty(spk_domain *domain, const char *reason) {
    assert_int_equal(spk_domain_prepare(domain), SPK_ERROR_GEOMETRY);
    assert_message_has(domain, reason);
    spk_domain_free(domain);
}

static void an_empty_part_says_why(void **state) {
    (void)state;
    assert_empty(specimen_domain(NULL, 0), "no body");
    for (spk_shape shape = SPK_BOX; shape <= SPK_CONE; shape++) {
        const specimen body = {.shape = shape, .size = {1, 2, 3}, .rotation = {10, 20, 30}};
        specimen hole = body;
        hole.role = SPK_HOLE;
        assert_empty(specimen_domain(&hole, 1), "no body");
        assert_empty(specimen_domain(SPECIMENS(body, hole)), "no material");
        assert_empty(specimen_domain(SPECIMENS(hole, body)), "no material");
    }
    spk_domain *domain = specimen_domain(
        SPECIMENS({.shape = SPK_SPHERE, .size = {2}}, {.shape = SPK_SPHERE, .role = SPK_HOLE, .size = {1}}));
    assert_ok(spk_domain_set_solid_mass(domain, 1, 100));
    assert_empty(domain, "mass");
}

static void solids_read_back_and_a_change_takes_effect(void **state) {
    (void)state;
    spk_domain *domain = specimen_domain(SPECIMENS({.shape = SPK_SPHERE, .size = {10}}));
    const double point[3] = {0, 0, 0};
    double depth = 0;
    assert_ok(spk_domain_get_depths(domain, point, 1, &depth));
    assert_near(depth, 10, 0);
    assert_ok(
        spk_domain_add_cone(domain, SPK_KEEP_SOLID, 1, 2, 4, (double[]){0, 0, 30}, (double[]){0, 0, 5}));
    assert_ok(spk_domain_get_depths(domain, point, 1, &depth));
    assert_near(depth, 3, 0);
    spk_solid_info info = {.size = sizeof info};
    assert_ok(spk_domain_get_solid(domain, 1, &info));
    assert_true(info.role == SPK_KEEP_SOLID && info.shape == SPK_CONE && info.radius == 1 &&
                info.top_radius == 2);
    assert_true(info.height == 4 && info.rotation[2] == 30 && info.position[2] == 5);
    assert_int_equal(spk_domain_get_solid(domain, 2, &info), SPK_ERROR_ARGUMENT);
    spk_domain_free(domain);
}

static void count_line(void *user, spk_log_level level, const char *text) {
    *(size_t *)user += level == SPK_LOG_WARNING && text[0] != '\0';
}

/* A block, with a small one inside it that is wound outward too. */
static specimen_mesh nested_blocks(void) {
    specimen_mesh mesh = specimen_cubes(0x7ffffffU & ~(1U << 13U), 1);
    for (vec3 *corner = mesh.corners; corner < mesh.corners + mesh.corner_count; corner++) {
        *corner = vec3_length(*corner) < 1 ? vec3_scale(*corner, -1) : *corner;
    }
    return mesh;
}

static void a_doubtful_shell_is_solid_but_kept_clear_of(void **state) {
    (void)state;
    size_t lines = 0;
    spk_domain *domain = NULL;
    specimen_mesh mesh = nested_blocks();
    assert_ok(
        spk_domain_create(&(spk_host){.size = sizeof(spk_host), .user = &lines, .log = count_line}, &domain));
    assert_ok(
        specimen_add(domain, &(specimen){.shape = SPK_MESH, .size = {2}, .position = {10}, .mesh = &mesh}));
    assert_int_equal(spk_domain_warning_count(domain), 1);
    assert_int_equal(lines, 1);
    assert_string_not_equal(spk_domain_warning(domain, 0), "");
    assert_string_equal(spk_domain_warning(domain, 1), "");
    assert_near(part_get_figures(specimen_part(domain))->volume, 216, 1e-12);
    assert_near(part_depth(specimen_part(domain), vec3_make(11.25, 0, 0)), 0.25, 1e-14);
    specimen_mesh_free(&mesh);
    spk_domain_free(domain);
}

static spk_status build_and_query(const spk_host *host, const void *input) {
    const specimen items[] = {{.shape = SPK_MESH, .size = {1}, .mesh = input},
                              {.shape = SPK_BOX, .size = {1, 1, 1}, .position = {10}},
                              {.shape = SPK_BOX, .size = {1, 1, 1}, .position = {11}},
                              {.shape = SPK_POLYHEDRON, .role = SPK_KEEP_SOLID, .size = {0.1}, .mesh = input},
                              {.shape = SPK_BOX, .role = SPK_HOLE, .size = {0.3, 0.3, 2}, .position = {10}},
                              {.shape = SPK_SPHERE, .role = SPK_HOLE, .size = {0.1}, .position = {11, 0.35}}};
    spk_domain *domain = NULL;
    spk_status status = spk_domain_create(host, &domain);
    for (size_t i = 0; i < sizeof items / sizeof *items && status == SPK_OK; i++) {
        status = specimen_add(domain, &items[i]);
        assert_int_equal(spk_domain_solid_count(domain), i + (status == SPK_OK));
    }
    status = status == SPK_OK ? spk_domain_set_solid_mass(domain, 1, 3) : status;
    status = status == SPK_OK ? spk_domain_set_solid_mass(domain, 5, 0.1) : status;
    double center[3];
    double radius = 0;
    status = status == SPK_OK ? spk_domain_find_largest_ball(domain, center, &radius) : status;
    spk_domain_free(domain);
    return status;
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    specimen_mesh mesh = nested_blocks();
    assert_survives_lack_of_memory(build_and_query, &mesh);
    specimen_mesh_free(&mesh);
}

static void *get_part(void *domain) {
    const part *shape = NULL;
    message why;
    return domain_get_part(domain, &shape, &why) == SPK_OK ? (void *)shape : NULL;
}

static void threads_that_share_a_domain_get_one_part(void **state) {
    (void)state;
    spk_domain *domain =
        specimen_domain(SPECIMENS({.shape = SPK_SPHERE, .size = {2}},
                                  {.shape = SPK_SPHERE, .role = SPK_HOLE, .size = {1}, .position = {2}}));
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, get_part, domain), 0);
    }
    for (int i = 0; i < 4; i++) {
        void *shape = NULL;
        assert_int_equal(pthread_join(threads[i], &shape), 0);
        assert_ptr_equal(shape, specimen_part(domain));
    }
    spk_domain_free(domain);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_sizes_are_named),
        cmocka_unit_test(other_bad_arguments_are_named),
        cmocka_unit_test(bad_meshes_are_named),
        cmocka_unit_test(a_null_handle_is_refused),
        cmocka_unit_test(an_empty_part_says_why),
        cmocka_unit_test(solids_read_back_and_a_change_takes_effect),
        cmocka_unit_test(a_doubtful_shell_is_solid_but_kept_clear_of),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(threads_that_share_a_domain_get_one_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
