/* STL and OBJ as people save them, and as they get damaged. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "io/text.h"
#include "support/file_fixture.h"

#define READ_STL(fixture, text) fixture_read(fixture, "part.stl", sample_text(text))
#define READ_OBJ(fixture, text) fixture_read(fixture, "part.obj", sample_text(text))

static sample_file replaced(const char *text, const char *old, const char *fresh) {
    sample_file file = {0};
    while (*text != '\0') {
        bool is_match = strncmp(text, old, strlen(old)) == 0;
        size_t length = is_match ? strlen(fresh) : 1;
        memcpy(file.bytes + file.size, is_match ? fresh : text, length);
        file.size += length;
        text += is_match ? strlen(old) : 1;
    }
    return file;
}

static void stl_text_in_any_spelling(void **state) {
    file_fixture *f = *state;
    const char *changes[][2] = {{"\n", "\r\n"},
                                {"\n", "\r"},
                                {"\n", " "},
                                {"\n", " \n\n"},
                                {" ", "\t"},
                                {"vertex", "VERTEX"},
                                {"solid", "SOLID"},
                                {"end", "end "},
                                {"outer loop", "outerloop"},
                                {" part", ""},
                                {"part", "facet of a p\xE4rt"},
                                {"normal 0 0 0", "normal nan -1.#IND -nan(ind)"},
                                {" normal 0 0 0", ""},
                                {"1.0", "+1.000000E+000"},
                                {"solid part\nf", "\xEF\xBB\xBFsolid\nf"},
                                {"endsolid part\n", "endsolid\x1A"}};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        assert_tetrahedron(f, fixture_read(f, "PART.STL", replaced(STL_TEXT, changes[i][0], changes[i][1])));
    }
    assert_solid(f, READ_STL(f, STL_TEXT STL_TEXT), 2, 0.25, 0.5, 0.75);
    assert_int_equal(spk_io_warning_count(f->io), 0);
}

static void wide_encodings(void **state) {
    file_fixture *f = *state;
    for (unsigned form = 0; form < 8; form++) {
        size_t width = form & 4 ? 4 : 2;
        assert_tetrahedron(f,
                           fixture_read(f, "a.stl", sample_wide_text(STL_TEXT, width, form & 1, form & 2)));
        assert_tetrahedron(
            f, fixture_read(f, "a.obj", sample_wide_text(OBJ_VERTICES OBJ_FACES, width, form & 1, form & 2)));
    }
    io_buffer text = {0};
    assert_ok(io_buffer_append(f->io, &text, "\xFF\xFE\xE4\0\xAC\x20\x3D\xD8\x00\xDE\x3D\xD8\r\0\n\0", 16));
    assert_ok(io_decode_text(f->io, "text", &text));
    assert_string_equal(text.bytes, "\xC3\xA4\xE2\x82\xAC\xF0\x9F\x98\x80\xEF\xBF\xBD\n");
    io_buffer_clear(f->io, &text);
}

static void decimal_commas_are_read_with_a_warning(void **state) {
    file_fixture *f = *state;
    assert_tetrahedron(f, fixture_read(f, "a.stl", replaced(STL_TEXT, "1.0", "0,1e1")));
    assert_last_warning(f, "commas in numbers, from line 6 on");
    assert_int_equal(f->counter.line_count[SPK_LOG_WARNING], 1);
}

static void corrupt_stl_text(void **state) {
    file_fixture *f = *state;
    const char *cases[][3] = {{"1.0", "1.0.0", "line 6: expected a number, but found \"1.0.0\""},
                              {"1.0", "nan", "found \"nan\""},
                              {"1.0", "1e400", "from -1e20 to 1e20"},
                              {"vertex 0 2 0", "", "expected \"vertex\""},
                              {"endloop", "", "expected \"endloop\""},
                              {"solid part", "<html>", "line 1: expected \"solid\""},
                              {STL_FACETS, "", "has no triangles"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_io_error(f, fixture_read(f, "a.stl", replaced(STL_TEXT, cases[i][0], cases[i][1])),
                        SPK_ERROR_FILE, cases[i][2]);
    }
}

static void binary_stl_under_any_header(void **state) {
    file_fixture *f = *state;
    assert_tetrahedron(f, fixture_read(f, "a.stl", sample_binary_stl("", 4)));
    assert_tetrahedron(f, fixture_read(f, "a.stl", sample_binary_stl("solid a\nfacet normal vertex", 4)));
    assert_int_equal(spk_io_warning_count(f->io), 0);
}

static void binary_stl_with_a_wrong_count_or_length(void **state) {
    file_fixture *f = *state;
    const uint32_t counts[] = {0, 3, 5, UINT32_MAX};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        assert_tetrahedron(f, fixture_read(f, "a.stl", sample_binary_stl("solid", counts[i])));
        assert_int_equal(spk_io_warning_count(f->io), i + 1);
        assert_last_warning(f, "holds 4");
    }
    sample_file padded = sample_binary_stl("", 4);
    memset(padded.bytes + padded.size, 0xFF, 100);
    padded.size += 100;
    assert_tetrahedron(f, fixture_read(f, "a.stl", padded));
    assert_last_warning(f, "skipped: 100");
    memset(padded.bytes + 84 + 50 + 12, 0xFF, 4);
    assert_io_error(f, fixture_read(f, "a.stl", padded), SPK_ERROR_FILE, "triangle 2 is not a finite");
}

static void stl_cut_short_at_every_length(void **state) {
    file_fixture *f = *state;
    for (sample_file file = sample_binary_stl("solid", 4); --file.size > 0;) {
        assert_int_equal(fixture_read(f, "a.stl", file), SPK_ERROR_FILE);
        assert_contains(spk_io_message(f->io), "cut short");
    }
    const size_t last_facet_end = strlen("solid part\n" STL_FACETS) - 1;
    for (sample_file file = sample_text(STL_TEXT); --file.size > 0;) {
        spk_status status = fixture_read(f, "a.stl", file);
        if (status == SPK_OK && file.size >= last_facet_end) {
            assert_tetrahedron(f, status);
        } else {
            assert_io_error(f, status, SPK_ERROR_FILE, "cut short");
        }
    }
}

static void obj_in_any_spelling(void **state) {
    file_fixture *f = *state;
    assert_tetrahedron(
        f, READ_OBJ(f, OBJ_VERTICES
                    "vt 0 0\nvn 0 0 1\nf 1/1 3/1 2/1\nf 1//1 2//1 4//1\nf 1/1/1 4/1/1 3/1/1\nf 2 3 4"));
    assert_tetrahedron(f, READ_OBJ(f, "# c:\\\nmtllib a b.mtl\no f\n" OBJ_VERTICES
                                      "s off\nl 1 2\nf 1 3 2#x\n f 1 \\\n2 4\nF 1 4 3\nf 2 3 4 # y\n"));
    assert_tetrahedron(f, READ_OBJ(f, "v 0 0 0 1\nv 1 0 0 .5 .5 .5\nv 0 2 0\nf -3 -1 -2\nv 0 0 3\nf -4 -3 "
                                      "-1\nf 1 -1 3\nf -3 -2 -1\nv 9 9 9\n"));
    assert_int_equal(spk_mesh_vertex_count(f->mesh), 4);
    assert_tetrahedron(f, READ_OBJ(f, OBJ_FACES OBJ_VERTICES));
    assert_int_equal(spk_io_warning_count(f->io), 0);
    assert_tetrahedron(f, READ_OBJ(f, OBJ_VERTICES "what\n" OBJ_FACES));
    assert_last_warning(f, "1, from line 5");
}

/* Triangles that overlap, or leave the polygon, have more area than it. */
static void assert_polygon_is_tiled(file_fixture *f, const int *xy, int count, double area) {
    for (int start = 0; start < 2 * count; start++) {
        char text[2048];
        int length = 0;
        for (int i = 0; i < 2 * count; i += 2) {
            length += sprintf(text + length, "v %d 1 %d\n", xy[i], xy[i + 1]);
        }
        length += sprintf(text + length, "f");
        for (int i = 0; i < count; i++) {
            length += sprintf(text + length, " %d", 1 + (start < count ? start + i : start - i) % count);
        }
        assert_ok(READ_OBJ(f, text));
        assert_int_equal(spk_mesh_triangle_count(f->mesh), count - 2);
        assert_near(figures_of_mesh(f->mesh).area, area, 1e-12);
    }
}

static void concave_polygons_from_any_corner_in_either_sense(void **state) {
    const int dart[] = {0, 0, 2, 1, 4, 0, 2, 3};
    const int comb[] = {0, 0, 2, 0, 5, 0, 5, 3, 4, 3, 4, 1, 3, 1, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3};
    const int keyhole[] = {0, 0, 3, 0, 3, 3, 0, 3, 0, 0, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1};
    assert_polygon_is_tiled(*state, dart, 4, 4);
    assert_polygon_is_tiled(*state, comb, 13, 11);
    assert_polygon_is_tiled(*state, keyhole, 10, 8);
}

static void corrupt_obj(void **state) {
    file_fixture *f = *state;
    const char *cases[][2] = {
        {OBJ_VERTICES "f 1 2 5\n", "line 5: expected the number of one of the 4 vertices"},
        {OBJ_VERTICES "f 0 1 2\n", "found \"0\""},
        {OBJ_VERTICES "f 1 2 -5\n", "found \"-5\""},
        {OBJ_VERTICES "f 1 2 2.5\n", "found \"2.5\""},
        {OBJ_VERTICES "f 1 2\n", "three or more corners"},
        {"v 1 2\nv 1 2 3\n", "line 1: expected a number, but the line ends"},
        {OBJ_VERTICES, "no faces"},
        {"hello\n", "not a Wavefront OBJ"},
        {"", "is empty"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_io_error(f, READ_OBJ(f, cases[i][0]), SPK_ERROR_FILE, cases[i][1]);
    }
    assert_io_error(f, READ_OBJ(f, OBJ_VERTICES "surf 0 1 0 1 1 2 3 4\n"), SPK_ERROR_UNSUPPORTED,
                    "free-form");
    assert_io_error(f, fixture_read(f, "a.obj", sample_binary_stl("", 4)), SPK_ERROR_FILE, "NUL");
}

/* OBJ has no end mark, so a file that is cut between two faces is just an open surface. */
static void obj_cut_short_at_every_length(void **state) {
    file_fixture *f = *state;
    sample_file file = sample_text(OBJ_VERTICES OBJ_FACES);
    for (file.size -= 2; file.size > 0; file.size--) {
        size_t warnings = spk_io_warning_count(f->io);
        spk_status status = fixture_read(f, "a.obj", file);
        if (status != SPK_OK) {
            assert_io_error(f, status, SPK_ERROR_FILE, "cut short");
        } else if (file.bytes[file.size - 1] != '\n') {
            assert_contains(spk_io_warning(f->io, warnings), "cut short");
        }
    }
}

static void limits_are_refused_at_once(void **state) {
    file_fixture *f = *state;
    fixture_save(f, "many.stl", sample_binary_stl("", 20000001));
    assert_int_equal(truncate(IN_FOLDER(f, "many.stl"), 84 + 50 * 20000001L), 0);
    assert_io_error(f, spk_io_read_mesh(f->io, IN_FOLDER(f, "many.stl"), f->mesh), SPK_ERROR_LIMIT,
                    "20 million");
    assert_int_equal(truncate(IN_FOLDER(f, "many.stl"), (off_t)5 << 30), 0);
    assert_io_error(f, spk_io_read_mesh(f->io, IN_FOLDER(f, "many.stl"), f->mesh), SPK_ERROR_LIMIT,
                    "4096 MiB");
    sample_file face = sample_text("v 0 0 0\nf");
    for (int i = 0; i <= 10000; i++) {
        face.size += (size_t)sprintf(face.bytes + face.size, " 1");
    }
    assert_io_error(f, fixture_read(f, "a.obj", face), SPK_ERROR_LIMIT, "10000 corners");
}

static void bad_paths_and_arguments_leave_the_mesh(void **state) {
    file_fixture *f = *state;
    assert_ok(READ_STL(f, STL_TEXT));
    assert_io_error(f, spk_io_read_mesh(f->io, IN_FOLDER(f, "none.stl"), f->mesh), SPK_ERROR_FILE,
                    "none.stl: No such file");
    assert_io_error(f, spk_io_read_mesh(f->io, f->folder.text, f->mesh), SPK_ERROR_FILE, "directory");
    assert_io_error(f, fixture_read(f, "a.step", sample_text("ISO")), SPK_ERROR_FILE, ".stl, .obj or .3mf");
    assert_io_error(f, spk_io_read_mesh(f->io, NULL, f->mesh), SPK_ERROR_ARGUMENT, "path is NULL");
    assert_io_error(f, spk_io_read_mesh(f->io, "a.stl", NULL), SPK_ERROR_ARGUMENT, "mesh is NULL");
    assert_io_error(f, spk_io_read_mesh_memory(f->io, "a.stl", NULL, 1, f->mesh), SPK_ERROR_ARGUMENT,
                    "bytes is NULL");
    assert_int_equal(spk_io_read_mesh(NULL, "a.stl", f->mesh), SPK_ERROR_ARGUMENT);
    assert_int_equal(spk_io_create(&(spk_host){0}, &(spk_io *){NULL}), SPK_ERROR_ARGUMENT);
    assert_tetrahedron(f, SPK_OK);
}

static spk_status read_saved(file_fixture *f, const void *name) {
    return spk_io_read_mesh(f->io, IN_FOLDER(f, name), f->mesh);
}

static void each_allocation_can_fail(void **state) {
    file_fixture *f = *state;
    fixture_save(f, "text.stl", sample_wide_text(STL_TEXT, 2, false, true));
    fixture_save(f, "binary.stl", sample_binary_stl("", 0));
    fixture_save(f, "quad.obj", sample_text(OBJ_VERTICES "f 1 2 3 4"));
    fixture_fail_each_allocation(f, read_saved, "text.stl");
    fixture_fail_each_allocation(f, read_saved, "binary.stl");
    fixture_fail_each_allocation(f, read_saved, "quad.obj");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(stl_text_in_any_spelling),
        FILE_TEST(wide_encodings),
        FILE_TEST(decimal_commas_are_read_with_a_warning),
        FILE_TEST(corrupt_stl_text),
        FILE_TEST(binary_stl_under_any_header),
        FILE_TEST(binary_stl_with_a_wrong_count_or_length),
        FILE_TEST(stl_cut_short_at_every_length),
        FILE_TEST(obj_in_any_spelling),
        FILE_TEST(concave_polygons_from_any_corner_in_either_sense),
        FILE_TEST(corrupt_obj),
        FILE_TEST(obj_cut_short_at_every_length),
        FILE_TEST(limits_are_refused_at_once),
        FILE_TEST(bad_paths_and_arguments_leave_the_mesh),
        FILE_TEST(each_allocation_can_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
