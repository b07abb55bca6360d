/* What each output format holds. The layout is two voids in a box, measured but not searched for. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/mesh_view.h"
#include "support/file_fixture.h"

static const double radii[] = {3, 1.5};
static const double fitting[] = {-10, 0, 0.1, 10, 1.0 / 3, -2};
static const double overlapping[] = {-10, 0, 0, -9, 0, 0};
static const double box_volume = 40 * 10 * 12;

static spk_domain *domain;
static spk_result *result;

static void measure(const double *centers) {
    spk_spheres *spheres = NULL;
    assert_ok(spk_spheres_create(NULL, &spheres));
    assert_ok(spk_spheres_add_array(spheres, radii, NULL, 2));
    assert_ok(spk_measure(domain, spheres, NULL, centers, 2, result));
    spk_spheres_free(spheres);
}

static int make_layout(void **state) {
    assert_ok(spk_domain_create(NULL, &domain));
    assert_ok(spk_result_create(NULL, &result));
    assert_ok(spk_domain_add_box(domain, SPK_BODY, (double[]){40, 10, 12}, NULL, NULL));
    measure(fitting);
    return file_fixture_setup(state);
}

static int free_layout(void **state) {
    spk_result_free(result);
    spk_domain_free(domain);
    return file_fixture_teardown(state);
}

#define LAYOUT_TEST(test) cmocka_unit_test_setup_teardown(test, make_layout, free_layout)

static spk_status write_as(file_fixture *f, const void *name) {
    return spk_io_write(f->io, IN_FOLDER(f, name), domain, result);
}

static void meshes_read_back_with_the_voids_wound_inward(void **state) {
    file_fixture *f = *state;
    const char *names[] = {"a.stl", "a.3MF"};
    for (size_t i = 0; i < 2; i++) {
        assert_ok(write_as(f, names[i]));
        assert_ok(spk_io_read_mesh(f->io, IN_FOLDER(f, names[i]), f->mesh));
        double surplus = figures_of_mesh(f->mesh).volume - (box_volume - ball_volume(3) - ball_volume(1.5));
        assert_true(surplus > 0 && surplus < 0.003 * box_volume);
    }
    assert_int_equal(spk_io_warning_count(f->io), 0);
}

static void binary_stl_has_normals_and_is_not_taken_for_text(void **state) {
    file_fixture *f = *state;
    assert_ok(fixture_read(f, "a.stl", sample_text(STL_TEXT)));
    assert_ok(spk_io_write_mesh(f->io, IN_FOLDER(f, "a.stl"), f->mesh));
    sample_file written = fixture_load(f, "a.stl"), expected = sample_binary_stl("", 4);
    assert_true(strncmp(written.bytes, "solid", 5) != 0);
    assert_memory_equal(written.bytes + 80, expected.bytes + 80, 4);
    assert_memory_equal(written.bytes + 96, expected.bytes + 96, 38);
    float normal[3];
    memcpy(normal, written.bytes + 84, sizeof normal);
    assert_true(normal[0] == 0 && normal[1] == 0 && normal[2] == -1);
}

static void far_from_the_origin_stl_warns_and_3mf_stays_true(void **state) {
    file_fixture *f = *state;
    const double far[] = {1e6 + 0.123456789, 0, 0, 1e6, 1, 0, 1e6, 0, 1};
    assert_ok(spk_mesh_set(f->mesh, far, SPK_FLOAT64, 0, 3, NULL, 1));
    assert_ok(spk_io_write_mesh(f->io, IN_FOLDER(f, "a.stl"), f->mesh));
    assert_last_warning(f, "single precision");
    assert_ok(spk_io_write_mesh(f->io, IN_FOLDER(f, "a.3mf"), f->mesh));
    assert_ok(spk_io_read_mesh(f->io, IN_FOLDER(f, "a.3mf"), f->mesh));
    assert_near(mesh_vertex(f->mesh, 0).x, far[0], 1e-9);
}

static void csv_is_exact(void **state) {
    assert_ok(write_as(*state, "a.csv"));
    assert_string_equal(fixture_load(*state, "a.csv").bytes,
                        "x,y,z,radius\n-10,0,0.1,3\n10,0.3333333333333333,-2,1.5\n");
}

static void scad_has_each_solid_in_its_role(void **state) {
    file_fixture *f = *state;
    assert_ok(spk_domain_add_cone(domain, SPK_BODY, 2, 0.5, 4, (double[]){0, 90, 0}, (double[]){30, 0, 0}));
    assert_ok(spk_domain_add_sphere(domain, SPK_HOLE, 1.5, NULL));
    assert_ok(spk_domain_add_polyhedron(domain, SPK_KEEP_SOLID,
                                        (double[]){0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, 4, NULL,
                                        (double[]){0, 0, 2}));
    assert_ok(write_as(f, "a.scad"));
    sample_file script = fixture_load(f, "a.scad");
    assert_contains(
        script.bytes,
        "cube([40, 10, 12], center = true);\n    translate([30, 0, 0]) rotate([0, 90, 0])\n"
        "        cylinder(h = 4, r1 = 2 * widen, r2 = 0.5 * widen, center = true);\n}\n\nmodule holes");
    assert_contains(script.bytes, "sphere(r = 1.5);\n}\n\nmodule kept_zones() {\n    polyhedron(");
    assert_contains(script.bytes, "[0, 0, 3]");
    assert_contains(script.bytes, "[[-10, 0, 0.1], 3],");
}

typedef struct colour_census {
    int cavity, skin, cut, paper;
} colour_census;

/* Counts the pixels of the cut-away view, which is the left half. */
static colour_census take_census(const char *path) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path));
    assert_int_equal(image.format, PNG_FORMAT_RGB);
    assert_int_equal(image.width, 1600);
    unsigned char *pixels = test_malloc(PNG_IMAGE_SIZE(image));
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    colour_census census = {0};
    for (size_t i = 0; i < (size_t)image.width * image.height; i++) {
        const unsigned char *pixel = pixels + 3 * i;
        int warmth = pixel[0] - pixel[2];
        if (i % image.width < image.width / 2) {
            census.cavity += warmth > 60;
            census.skin += warmth < -40;
            census.cut += warmth > 4 && warmth < 20;
            census.paper += pixel[0] == 255 && warmth == 0;
        }
    }
    test_free(pixels);
    return census;
}

static void the_picture_shows_skin_cut_and_cavities(void **state) {
    file_fixture *f = *state;
    assert_ok(write_as(f, "a.png"));
    colour_census census = take_census(IN_FOLDER(f, "a.png"));
    assert_true(census.skin > 10000 && census.paper > 10000);
    assert_in_range(census.cavity, 3000, census.cut / 2);
}

static void an_unfit_layout_gives_no_printable_file(void **state) {
    file_fixture *f = *state;
    measure(overlapping);
    assert_io_error(f, write_as(f, "a.stl"), SPK_ERROR_ARGUMENT, "not fit to print");
    assert_io_error(f, write_as(f, "a.3mf"), SPK_ERROR_ARGUMENT, "not fit to print");
    assert_io_error(f, write_as(f, "a.scad"), SPK_ERROR_ARGUMENT, "not fit to print");
    assert_int_equal(fixture_file_count(f), 0);
    assert_ok(write_as(f, "a.csv"));
    assert_ok(write_as(f, "a.png"));
}

static void bad_arguments_are_named(void **state) {
    file_fixture *f = *state;
    assert_io_error(f, write_as(f, "a.obj"), SPK_ERROR_ARGUMENT, "extension");
    assert_io_error(f, spk_io_write(f->io, IN_FOLDER(f, "a.csv"), NULL, result), SPK_ERROR_ARGUMENT,
                    "domain is NULL");
    assert_io_error(f, spk_io_write(f->io, IN_FOLDER(f, "a.csv"), domain, NULL), SPK_ERROR_ARGUMENT,
                    "result is NULL");
    assert_io_error(f, spk_io_write_mesh(f->io, IN_FOLDER(f, "a.png"), f->mesh), SPK_ERROR_ARGUMENT,
                    ".stl or .3mf");
    assert_io_error(f, spk_io_write_mesh(f->io, IN_FOLDER(f, "a.stl"), f->mesh), SPK_ERROR_ARGUMENT,
                    "no triangles");
    spk_result_free(result);
    assert_ok(spk_result_create(NULL, &result));
    assert_io_error(f, write_as(f, "a.csv"), SPK_ERROR_ARGUMENT, "no layout");
    assert_int_equal(fixture_file_count(f), 0);
}

static void each_allocation_can_fail(void **state) {
    const char *names[] = {"a.stl", "a.3mf", "a.csv", "a.scad", "a.png"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        fixture_fail_each_allocation(*state, write_as, names[i]);
    }
}

static void write_and_read_text(void **state) {
    meshes_read_back_with_the_voids_wound_inward(state);
    csv_is_exact(state);
    scad_has_each_solid_in_its_role(state);
    assert_tetrahedron(
        *state,
        fixture_read(*state, "a.obj",
                     sample_text("v 0 0 0\nv 0.99999999999999999 0 0\nv 0 2 0\nv 0 0 3\n" OBJ_FACES)));
}

static void a_comma_locale_changes_nothing(void **state) {
    fixture_run_in_comma_locale(*state, write_and_read_text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        LAYOUT_TEST(meshes_read_back_with_the_voids_wound_inward),
        LAYOUT_TEST(binary_stl_has_normals_and_is_not_taken_for_text),
        LAYOUT_TEST(far_from_the_origin_stl_warns_and_3mf_stays_true),
        LAYOUT_TEST(csv_is_exact),
        LAYOUT_TEST(scad_has_each_solid_in_its_role),
        LAYOUT_TEST(the_picture_shows_skin_cut_and_cavities),
        LAYOUT_TEST(an_unfit_layout_gives_no_printable_file),
        LAYOUT_TEST(bad_arguments_are_named),
        LAYOUT_TEST(each_allocation_can_fail),
        LAYOUT_TEST(a_comma_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
