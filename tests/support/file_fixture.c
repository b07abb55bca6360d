#include "support/file_fixture.h"

#include <dirent.h>
#include <locale.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "io/mesh_view.h"

extern char **environ;

static bool run_program(const char *const *arguments) {
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, arguments[0], NULL, NULL, (char *const *)arguments, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static int count_files(const file_fixture *fixture, const char *infix) {
    DIR *folder = opendir(fixture->folder.text);
    int count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        count += strstr(entry->d_name, infix) != NULL;
    }
    assert_true(folder && closedir(folder) == 0);
    return count;
}

int fixture_file_count(const file_fixture *fixture) {
    return count_files(fixture, "") - 2;
}

int file_fixture_setup(void **state) {
    static file_fixture fixture;
    strict_host_start(&fixture.counter);
    const char *temporary = getenv("TMPDIR");
    (void)snprintf(fixture.folder.text, sizeof fixture.folder.text, "%s/sparsepack-XXXXXX",
                   temporary ? temporary : "/tmp");
    assert_non_null(mkdtemp(fixture.folder.text));
    assert_ok(spk_io_create(&fixture.counter.host, &fixture.io));
    assert_ok(spk_mesh_create(&fixture.counter.host, &fixture.mesh));
    *state = &fixture;
    return 0;
}

int file_fixture_teardown(void **state) {
    file_fixture *fixture = *state;
    int temporary_files = count_files(fixture, ".tmp");
    assert_true(run_program((const char *[]){"rm", "-rf", fixture->folder.text, NULL}));
    spk_io_free(fixture->io);
    spk_mesh_free(fixture->mesh);
    assert_int_equal(fixture->counter.live_blocks, 0);
    assert_int_equal(temporary_files, 0);
    return 0;
}

file_path fixture_path(const file_fixture *fixture, const char *name) {
    file_path path;
    assert_in_range(snprintf(path.text, sizeof path.text, "%s/%s", fixture->folder.text, name), 0,
                    sizeof path.text - 1);
    return path;
}

void fixture_save(const file_fixture *fixture, const char *name, sample_file file) {
    FILE *stream = fopen(IN_FOLDER(fixture, name), "wb");
    assert_non_null(stream);
    assert_int_equal(fwrite(file.bytes, 1, file.size, stream), file.size);
    assert_int_equal(fclose(stream), 0);
}

sample_file fixture_load(const file_fixture *fixture, const char *name) {
    sample_file file = {0};
    FILE *stream = fopen(IN_FOLDER(fixture, name), "rb");
    assert_non_null(stream);
    file.size = fread(file.bytes, 1, sizeof file.bytes - 1, stream);
    assert_int_equal(fclose(stream), 0);
    return file;
}

spk_status fixture_read(file_fixture *fixture, const char *name, sample_file file) {
    return spk_io_read_mesh_memory(fixture->io, name, file.bytes, file.size, fixture->mesh);
}

typedef struct file_attempt {
    file_fixture *fixture;
    spk_status (*run)(file_fixture *, const void *);
    const void *argument;
} file_attempt;

static spk_status run_attempt(void *user) {
    const file_attempt *attempt = user;
    spk_status status = attempt->run(attempt->fixture, attempt->argument);
    if (status == SPK_ERROR_MEMORY) {
        assert_contains(spk_io_message(attempt->fixture->io), "out of memory");
    }
    return status;
}

void fixture_fail_each_allocation(file_fixture *fixture, spk_status (*attempt)(file_fixture *, const void *),
                                  const void *argument) {
    strict_host_fail_each_allocation(&fixture->counter, run_attempt,
                                     &(file_attempt){fixture, attempt, argument});
}

static bool enter_comma_locale(const file_fixture *fixture) {
    if (setlocale(LC_ALL, "de_DE.UTF-8")) {
        return true;
    }
    bool is_made = run_program(
        (const char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", IN_FOLDER(fixture, "comma"), NULL});
    bool is_set = is_made && setenv("LOCPATH", fixture->folder.text, 1) == 0 && setlocale(LC_ALL, "comma");
    assert_int_equal(unsetenv("LOCPATH"), 0);
    return is_set;
}

void fixture_run_in_comma_locale(file_fixture *fixture, void (*test)(void **)) {
    if (!enter_comma_locale(fixture)) {
        skip();
    }
    test(&(void *){fixture});
    assert_string_equal(localeconv()->decimal_point, ",");
    assert_non_null(setlocale(LC_ALL, "C"));
}

mesh_figures figures_of_mesh(const spk_mesh *mesh) {
    mesh_figures sum = {0};
    for (size_t face = 0; face < spk_mesh_triangle_count(mesh); face++) {
        vec3 a = mesh_corner(mesh, face, 0), b = mesh_corner(mesh, face, 1), c = mesh_corner(mesh, face, 2);
        double volume = vec3_dot(a, vec3_cross(b, c)) / 6;
        sum.volume += volume;
        sum.area += vec3_length(vec3_cross(vec3_sub(b, a), vec3_sub(c, a))) / 2;
        sum.centroid = vec3_add_scaled(sum.centroid, volume / 4, vec3_add(a, vec3_add(b, c)));
    }
    sum.centroid = vec3_scale(sum.centroid, 1 / sum.volume);
    return sum;
}

void check_contains(const char *text, const char *words, const char *file, int line) {
    if (!strstr(text, words)) {
        print_error("\"%s\" lacks \"%s\"\n", text, words);
        _fail(file, line);
    }
}

void check_solid(const file_fixture *fixture, spk_status status, double volume, vec3 centroid,
                 const char *file, int line) {
    if (status != SPK_OK) {
        print_error("%s\n", spk_io_message(fixture->io));
        _fail(file, line);
    }
    mesh_figures figures = figures_of_mesh(fixture->mesh);
    check_near(figures.volume, volume, 1e-6 * volume, file, line);
    check_near(vec3_distance(figures.centroid, centroid), 0, 1e-5 * cbrt(volume), file, line);
}
