#include "cli/outputs.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/inputs.h"
#include "cli/process.h"

enum {
    LONGEST_PATH = 4096
};

/* What is to be written. */
typedef struct delivery {
    const invocation *run;
    const spk_domain *domain;
    const spk_verdict *verdict;
    bool is_accepted;
} delivery;

static bool is_output(const setting *given) {
    return given->id == OPTION_OUTPUT || given->id == OPTION_VOIDS;
}

static bool is_standard_output(const setting *given) {
    return given->id == OPTION_OUTPUT && strcmp(given->text, "-") == 0;
}

static bool is_json(const setting *given) {
    return is_standard_output(given) || has_extension(given->text, ".json");
}

static bool is_mesh(const setting *given) {
    return has_extension(given->text, ".stl") || has_extension(given->text, ".3mf");
}

static bool is_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Gives the last part of a path, and the folder that holds it. */
static const char *split_path(const char *path, char folder[LONGEST_PATH]) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    (void)snprintf(folder, LONGEST_PATH, "%.*s.", (int)(name - path), path);
    return name;
}

/* Unlike is_same_file, this works before the file exists. */
static bool is_same_place(const char *a, const char *b) {
    char folders[2][LONGEST_PATH];
    return strcmp(split_path(a, folders[0]), split_path(b, folders[1])) == 0 &&
           is_same_file(folders[0], folders[1]);
}

static bool replaces_start(const invocation *run, const setting *output) {
    const setting *start = arguments_find(&run->arguments, OPTION_START);
    return start && !is_standard_output(output) && is_same_file(start->text, output->text);
}

static exit_status check_output(const invocation *run, const setting *output) {
    for (const setting *earlier = run->arguments.settings; earlier < output; earlier++) {
        if (is_output(earlier) && is_same_place(earlier->text, output->text)) {
            return REFUSE("%s is named as an output twice", output->text);
        }
    }
    if (output->id == OPTION_VOIDS && !is_mesh(output)) {
        return setting_refuse(output, "an .stl or .3mf file");
    }
    if (replaces_start(run, output) && !is_json(output)) {
        return REFUSE("will not write over %s: it is an input", output->text);
    }
    spk_status status = is_standard_output(output) ? SPK_OK : spk_io_check_output(run->io, output->text);
    return console_relay(status, NULL, spk_io_message(run->io));
}

exit_status outputs_check(const invocation *run) {
    exit_status status = EXIT_OK;
    for (size_t i = 0; status == EXIT_OK && i < run->arguments.setting_count; i++) {
        const setting *given = &run->arguments.settings[i];
        status = is_output(given) ? check_output(run, given) : EXIT_OK;
    }
    return status;
}

bool outputs_are_named(const invocation *run) {
    return arguments_find(&run->arguments, OPTION_OUTPUT) || arguments_find(&run->arguments, OPTION_VOIDS);
}

bool outputs_use_standard_output(const invocation *run) {
    for (size_t i = 0; i < run->arguments.setting_count; i++) {
        if (is_standard_output(&run->arguments.settings[i])) {
            return true;
        }
    }
    return false;
}

static exit_status relay_io(const delivery *goods, spk_status status) {
    return console_relay(status, NULL, spk_io_message(goods->run->io));
}

static exit_status print_json(const delivery *goods) {
    char *text = NULL;
    exit_status status =
        relay_io(goods, spk_io_format_result(goods->run->io, goods->run->result, goods->verdict, &text));
    if (status == EXIT_OK) {
        (void)fputs(text, stdout);
        status = console_flush();
    }
    spk_io_free_text(goods->run->io, text);
    return status;
}

/* NAME.attempt-1.json for NAME.json, with the first number that is free. */
static void name_attempt(const char *path, char attempt[LONGEST_PATH]) {
    int stem = (int)(strrchr(path, '.') - path);
    struct stat existing;
    for (int number = 1;; number++) {
        int length = snprintf(attempt, LONGEST_PATH, "%.*s.attempt-%d.json", stem, path, number);
        if (length >= LONGEST_PATH || lstat(attempt, &existing) != 0) {
            return;
        }
    }
}

static exit_status write_json(const delivery *goods, const setting *output) {
    if (is_standard_output(output)) {
        return print_json(goods);
    }
    const char *path = output->text;
    char attempt[LONGEST_PATH];
    if (!goods->is_accepted && replaces_start(goods->run, output)) {
        name_attempt(path, attempt);
        console_say("%s is the start, and stays as it is; the best attempt goes to %s", path, attempt);
        path = attempt;
    }
    return relay_io(goods, spk_io_write_result(goods->run->io, path, goods->run->result, goods->verdict));
}

static exit_status write_voids(const delivery *goods, const char *path) {
    spk_mesh *mesh = NULL;
    spk_status built = spk_mesh_create(console_host(), &mesh);
    if (built == SPK_OK) {
        built = spk_mesh_build(mesh, goods->domain, goods->run->result, SPK_SURFACE_VOIDS, 0);
    }
    exit_status status = built == SPK_OK ? relay_io(goods, spk_io_write_mesh(goods->run->io, path, mesh))
                                         : console_relay(built, path, spk_mesh_message(mesh));
    spk_mesh_free(mesh);
    return status;
}

static exit_status write_export(const delivery *goods, const setting *output) {
    if (!goods->is_accepted && (is_mesh(output) || has_extension(output->text, ".scad"))) {
        console_say("%s is not written, since the result is not acceptable", output->text);
        return EXIT_NO_LAYOUT;
    }
    if (output->id == OPTION_VOIDS) {
        return write_voids(goods, output->text);
    }
    return relay_io(goods, spk_io_write(goods->run->io, output->text, goods->domain, goods->run->result));
}

exit_status outputs_write(const invocation *run, const spk_domain *domain, const spk_verdict *verdict,
                          bool is_accepted) {
    delivery goods = {run, domain, verdict, is_accepted};
    exit_status status = is_accepted ? EXIT_OK : EXIT_NO_LAYOUT;
    const setting *end = run->arguments.settings + run->arguments.setting_count;
    process_defer_signals();
    for (const setting *given = run->arguments.settings; given < end; given++) {
        if (is_output(given) && is_json(given)) {
            status = worse_status(status, write_json(&goods, given));
        }
    }
    for (const setting *given = run->arguments.settings; given < end; given++) {
        if (is_output(given) && !is_json(given)) {
            status = worse_status(status, write_export(&goods, given));
        }
    }
    return status;
}
