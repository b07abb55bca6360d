/* Files are written whole or not at all, and never over an input. */
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/file_fixture.h"

enum {
    TETRAHEDRON_STL_SIZE = 284,
    ORDINARY_USER = 65534 /* root may write to anything */
};

static file_fixture *with_tetrahedron(void **state) {
    assert_ok(fixture_read(*state, "a.stl", sample_text(STL_TEXT)));
    return *state;
}

static spk_status write_as(file_fixture *f, const void *name) {
    return spk_io_write_mesh(f->io, IN_FOLDER(f, name), f->mesh);
}

static mode_t mode_of(const file_fixture *f, const char *name) {
    struct stat file;
    assert_int_equal(lstat(IN_FOLDER(f, name), &file), 0);
    return file.st_mode;
}

static void inputs_are_protected_under_every_name(void **state) {
    file_fixture *f = *state;
    fixture_save(f, "read.stl", sample_text(STL_TEXT));
    fixture_save(f, "told.stl", sample_text(STL_TEXT));
    assert_ok(spk_io_read_mesh(f->io, IN_FOLDER(f, "read.stl"), f->mesh));
    assert_ok(spk_io_protect(f->io, IN_FOLDER(f, "told.stl")));
    assert_int_equal(link(IN_FOLDER(f, "read.stl"), IN_FOLDER(f, "hard.stl")), 0);
    assert_int_equal(symlink("read.stl", IN_FOLDER(f, "soft.3mf")), 0);
    const char *names[] = {"read.stl", "./read.stl", "told.stl", "hard.stl", "soft.3mf"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        assert_io_error(f, spk_io_check_output(f->io, IN_FOLDER(f, names[i])), SPK_ERROR_ARGUMENT,
                        "it is an input");
        assert_io_error(f, write_as(f, names[i]), SPK_ERROR_ARGUMENT, "it is an input");
        assert_string_equal(fixture_load(f, names[i]).bytes, STL_TEXT);
    }
}

static void checking_a_path_leaves_no_trace(void **state) {
    file_fixture *f = *state;
    assert_ok(spk_io_check_output(f->io, IN_FOLDER(f, "new.JSON")));
    assert_io_error(f, spk_io_check_output(f->io, IN_FOLDER(f, "a.step")), SPK_ERROR_ARGUMENT, "extension");
    assert_io_error(f, spk_io_check_output(f->io, IN_FOLDER(f, "none/a.stl")), SPK_ERROR_FILE,
                    "No such file");
    assert_io_error(f, spk_io_check_output(f->io, NULL), SPK_ERROR_ARGUMENT, "path is NULL");
    assert_int_equal(fixture_file_count(f), 0);
    assert_int_equal(mkdir(IN_FOLDER(f, "folder.stl"), 0700), 0);
    assert_io_error(f, spk_io_check_output(f->io, IN_FOLDER(f, "folder.stl")), SPK_ERROR_FILE, "directory");
}

static void links_are_followed(void **state) {
    file_fixture *f = with_tetrahedron(state);
    assert_int_equal(symlink("second", IN_FOLDER(f, "first.stl")), 0);
    assert_int_equal(symlink(IN_FOLDER(f, "target"), IN_FOLDER(f, "second")), 0);
    assert_ok(write_as(f, "first.stl"));
    assert_true(S_ISLNK(mode_of(f, "first.stl")));
    assert_int_equal(fixture_load(f, "target").size, TETRAHEDRON_STL_SIZE);
    assert_int_equal(symlink("loop.stl", IN_FOLDER(f, "loop.stl")), 0);
    assert_io_error(f, write_as(f, "loop.stl"), SPK_ERROR_FILE, "symbolic links");
}

static void a_new_file_obeys_the_umask_and_an_old_one_keeps_its_mode(void **state) {
    file_fixture *f = with_tetrahedron(state);
    mode_t old_mask = umask(027);
    assert_ok(write_as(f, "a.stl"));
    assert_int_equal(mode_of(f, "a.stl") & 0777, 0640);
    assert_int_equal(chmod(IN_FOLDER(f, "a.stl"), 0604), 0);
    assert_ok(write_as(f, "a.stl"));
    assert_int_equal(mode_of(f, "a.stl") & 0777, 0604);
    umask(old_mask);
}

static void a_read_only_file_is_kept(void **state) {
    file_fixture *f = with_tetrahedron(state);
    fixture_save(f, "a.stl", sample_text("old"));
    assert_int_equal(chmod(IN_FOLDER(f, "a.stl"), 0444), 0);
    assert_int_equal(chmod(f->folder.text, 0777), 0);
    uid_t user = geteuid();
    if (user == 0 && seteuid(ORDINARY_USER) != 0) {
        skip();
    }
    spk_status status = write_as(f, "a.stl");
    assert_int_equal(seteuid(user), 0);
    assert_io_error(f, status, SPK_ERROR_SYSTEM, "Permission denied");
    assert_string_equal(fixture_load(f, "a.stl").bytes, "old");
}

static void a_pipe_is_written_directly(void **state) {
    file_fixture *f = with_tetrahedron(state);
    assert_int_equal(mkfifo(IN_FOLDER(f, "pipe.stl"), 0600), 0);
    int reader = open(IN_FOLDER(f, "pipe.stl"), O_RDONLY | O_NONBLOCK);
    assert_ok(write_as(f, "pipe.stl"));
    char bytes[2 * TETRAHEDRON_STL_SIZE];
    assert_int_equal(read(reader, bytes, sizeof bytes), TETRAHEDRON_STL_SIZE);
    assert_int_equal(close(reader), 0);
}

/* A limit on the size of files stands in for a full disk. */
static spk_status write_with_little_room(file_fixture *f, const char *name) {
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max}), 0);
    spk_status status = write_as(f, name);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    return status;
}

static void a_failed_write_keeps_the_old_file(void **state) {
    file_fixture *f = with_tetrahedron(state);
    fixture_save(f, "old.stl", sample_text("old"));
    assert_io_error(f, write_with_little_room(f, "old.stl"), SPK_ERROR_SYSTEM, "old.stl: File too large");
    assert_io_error(f, write_with_little_room(f, "new.3mf"), SPK_ERROR_SYSTEM, "new.3mf: File too large");
    assert_string_equal(fixture_load(f, "old.stl").bytes, "old");
    assert_int_equal(fixture_file_count(f), 1);
}

static void each_allocation_can_fail(void **state) {
    fixture_fail_each_allocation(with_tetrahedron(state), write_as, "a.stl");
    fixture_fail_each_allocation(*state, write_as, "a.3mf");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(inputs_are_protected_under_every_name),
        FILE_TEST(checking_a_path_leaves_no_trace),
        FILE_TEST(links_are_followed),
        FILE_TEST(a_new_file_obeys_the_umask_and_an_old_one_keeps_its_mode),
        FILE_TEST(a_read_only_file_is_kept),
        FILE_TEST(a_pipe_is_written_directly),
        FILE_TEST(a_failed_write_keeps_the_old_file),
        FILE_TEST(each_allocation_can_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
