/* Files by other people, read and mended, against the figures in ../shared/meshes/README.md. */
#include <stdio.h>
#include <unistd.h>

#include "support/file_fixture.h"

typedef struct real_mesh {
    const char *name;
    double volume;
    double tolerance;       /* relative, on the volume */
    const double *centroid; /* NULL where none is known */
    bool must_warn;
} real_mesh;

static const real_mesh real_meshes[] = {
    {"fandisk.obj", 20.243375, 1e-6, (const double[]){2.349991, 14.776965, -0.969901}, false},
    {"spot.obj", 0.71825879, 1e-6, (const double[]){0, -0.010344, 0.188277}, false},
    {"stanford-bunny.obj", 0.00075, 0.04, NULL, true},
    {"prusa-x-end-motor.stl", 48980.176, 1e-6, (const double[]){-11.584656, 2.893610, 23.873291}, false},
    {"prusa-y-belt-holder.stl", 5346.6007, 1e-6, NULL, false},
    {"mendel90-x_idler_bracket-2016.stl", 41147.604, 1e-6, NULL, false},
    {"mendel90-x_idler_bracket-2013.stl", 41548.8, 1e-5, NULL, true},
    {"angle_block.STL", 1.1455225, 1e-6, NULL, false},
    {"featuretype.3MF", 190680, 1e-3, NULL, false},
    {"admesh-block.stl", 61.023744, 1e-6, NULL, false},
    {"3DBenchy.3mf", 15550.498, 1e-6, (const double[]){1.379811, -0.000535, 13.523940}, false},
    {"orca-keyboard-case.3mf", 55614.043, 1e-6, (const double[]){134.145133, 121.501093, 4.019401}, false}};

static void read_real(file_fixture *f, const char *name) {
    file_path path;
    (void)snprintf(path.text, sizeof path.text, "../shared/meshes/%s", name);
    if (access(path.text, R_OK) != 0) {
        skip();
    }
    assert_ok(spk_io_read_mesh(f->io, path.text, f->mesh));
    assert_int_equal(spk_io_warning_count(f->io), 0);
}

static void check_real(file_fixture *f, const real_mesh *expected) {
    read_real(f, expected->name);
    spk_domain *domain = NULL;
    spk_part_info info = {.size = sizeof info};
    assert_ok(spk_domain_create(NULL, &domain));
    assert_ok(spk_domain_add_mesh(domain, SPK_BODY, f->mesh, 1, NULL, NULL));
    assert_ok(spk_domain_get_info(domain, &info));
    assert_true(!expected->must_warn || spk_domain_warning_count(domain) > 0);
    spk_domain_free(domain);
    assert_near(info.volume, expected->volume, expected->tolerance * expected->volume);
    for (int axis = 0; expected->centroid && axis < 3; axis++) {
        assert_near(info.centroid[axis], expected->centroid[axis], 1e-5);
    }
}

static void volumes_and_centroids_are_the_known_ones(void **state) {
    for (size_t i = 0; i < sizeof real_meshes / sizeof *real_meshes; i++) {
        check_real(*state, &real_meshes[i]);
    }
}

static void files_of_several_shells_are_read_whole(void **state) {
    file_fixture *f = *state;
    read_real(f, "multibody.stl");
    assert_int_equal(spk_mesh_triangle_count(f->mesh), 32);
    read_real(f, "teapot.stl");
    assert_int_equal(spk_mesh_triangle_count(f->mesh), 894);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(volumes_and_centroids_are_the_known_ones),
        FILE_TEST(files_of_several_shells_are_read_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
