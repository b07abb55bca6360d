#include <string.h>

#include "support/file_fixture.h"

static const uint32_t indices[12] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
static const double corners[12] = {0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3};

#define assert_refused(mesh, call, status, words)                                                            \
    (assert_int_equal(call, status), assert_contains(spk_mesh_message(mesh), words))

static void floats_are_read_with_a_stride(void **state) {
    spk_mesh *mesh = ((file_fixture *)*state)->mesh;
    char bytes[1 + 4 * 13] = {0};
    for (size_t i = 0; i < 12; i++) {
        float value = (float)corners[i];
        memcpy(bytes + 1 + i / 3 * 13 + i % 3 * sizeof value, &value, sizeof value);
    }
    assert_ok(spk_mesh_set(mesh, bytes + 1, SPK_FLOAT32, 13, 4, indices, 4));
    assert_int_equal(spk_mesh_vertex_count(mesh), 4);
    assert_int_equal(spk_mesh_triangle_count(mesh), 4);
    assert_memory_equal(spk_mesh_vertices(mesh), corners, sizeof corners);
    assert_memory_equal(spk_mesh_indices(mesh), indices, sizeof indices);
}

static void a_mesh_can_be_set_from_its_own_arrays(void **state) {
    spk_mesh *mesh = ((file_fixture *)*state)->mesh;
    assert_ok(spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 4, indices, 4));
    assert_ok(spk_mesh_set(mesh, spk_mesh_vertices(mesh) + 3, SPK_FLOAT64, 0, 3, NULL, 1));
    assert_memory_equal(spk_mesh_vertices(mesh), corners + 3, 9 * sizeof(double));
    assert_int_equal(spk_mesh_indices(mesh)[2], 2);
}

static void bad_arrays_are_refused_and_change_nothing(void **state) {
    spk_mesh *mesh = ((file_fixture *)*state)->mesh;
    const double broken[9] = {0, 0, 0, 1, NAN};
    const spk_status bad = SPK_ERROR_ARGUMENT;
    assert_ok(spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 4, indices, 4));
    assert_int_equal(spk_mesh_set(NULL, corners, SPK_FLOAT64, 0, 4, indices, 4), bad);
    assert_refused(mesh, spk_mesh_set(mesh, NULL, SPK_FLOAT64, 0, 4, indices, 4), bad, "vertices");
    assert_refused(mesh, spk_mesh_set(mesh, corners, 0, 0, 4, indices, 4), bad, "type");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 12, 4, indices, 4), bad, "stride");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 3, indices, 4), bad, "indices[5]");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 4, NULL, 4), bad, "vertex_count");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 4, indices, 0), bad, "no triangles");
    assert_refused(mesh, spk_mesh_set(mesh, broken, SPK_FLOAT64, 0, 3, NULL, 1), bad, "vertices[4]");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 4, indices, 20000001), SPK_ERROR_LIMIT,
                   "20000000");
    assert_refused(mesh, spk_mesh_set(mesh, corners, SPK_FLOAT64, 0, 60000001, indices, 4), SPK_ERROR_LIMIT,
                   "60000000");
    assert_int_equal(spk_mesh_triangle_count(mesh), 4);
}

static void solids_are_copied_in_place(void **state) {
    spk_mesh *mesh = ((file_fixture *)*state)->mesh;
    spk_domain *domain = NULL;
    assert_ok(spk_domain_create(NULL, &domain));
    assert_ok(spk_domain_add_polyhedron(domain, SPK_BODY, corners, 4, NULL, (const double[]){10, 0, 0}));
    assert_ok(spk_domain_add_sphere(domain, SPK_HOLE, 1, NULL));
    assert_ok(spk_mesh_copy_solid(mesh, domain, 0));
    assert_near(figures_of_mesh(mesh).centroid.x, 10.25, 1e-12);
    assert_refused(mesh, spk_mesh_copy_solid(mesh, domain, 1), SPK_ERROR_ARGUMENT, "neither");
    assert_refused(mesh, spk_mesh_copy_solid(mesh, domain, 2), SPK_ERROR_ARGUMENT, "2 solids");
    assert_refused(mesh, spk_mesh_copy_solid(mesh, NULL, 0), SPK_ERROR_ARGUMENT, "domain");
    assert_refused(mesh, spk_mesh_build(mesh, NULL, NULL, SPK_SURFACE_PART, 0), SPK_ERROR_ARGUMENT, "domain");
    assert_refused(mesh, spk_mesh_build(mesh, domain, NULL, SPK_SURFACE_VOIDS, 0), SPK_ERROR_ARGUMENT,
                   "result");
    assert_refused(mesh, spk_mesh_build(mesh, domain, NULL, 3, 0), SPK_ERROR_ARGUMENT, "surface");
    assert_refused(mesh, spk_mesh_build(mesh, domain, NULL, SPK_SURFACE_PART, NAN), SPK_ERROR_ARGUMENT,
                   "tolerance");
    spk_domain_free(domain);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(floats_are_read_with_a_stride),
        FILE_TEST(a_mesh_can_be_set_from_its_own_arrays),
        FILE_TEST(bad_arrays_are_refused_and_change_nothing),
        FILE_TEST(solids_are_copied_in_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
