/* Hollows a mesh file with walls of at least 1.2, and writes it for printing.
 *
 *     cc hollow_file.c $(pkg-config --cflags --libs sparsepack-io)
 *     ./a.out bracket.stl light.3mf */
#include <stdio.h>

#include <sparsepack/io.h>
#include <sparsepack/sparsepack.h>

typedef struct handles {
    spk_io *io;
    spk_mesh *mesh;
    spk_domain *part;
    spk_fill *fill;
    spk_result *result;
} handles;

static void show_warning(void *stream, spk_log_level level, const char *text) {
    if (level == SPK_LOG_WARNING) {
        (void)fprintf(stream, "warning: %s\n", text);
    }
}

/* Gives the reason for a failure, or NULL. */
static const char *hollow(const handles *with, const char *input, const char *output) {
    if (spk_io_read_mesh(with->io, input, with->mesh) != SPK_OK ||
        spk_io_check_output(with->io, output) != SPK_OK) {
        return spk_io_message(with->io);
    }
    if (spk_domain_add_mesh(with->part, SPK_BODY, with->mesh, 1, NULL, NULL) != SPK_OK) {
        return spk_domain_message(with->part);
    }
    if (spk_fill_set_wall(with->fill, 1.2) != SPK_OK) {
        return spk_fill_message(with->fill);
    }
    if (spk_hollow(with->part, with->fill, NULL, NULL, with->result) != SPK_OK ||
        spk_result_outcome(with->result) != SPK_SOLVED) {
        return spk_result_message(with->result);
    }
    if (spk_io_write(with->io, output, with->part, with->result) != SPK_OK) {
        return spk_io_message(with->io);
    }
    printf("%zu voids, thinnest wall %.3f\n", spk_result_count(with->result),
           spk_result_clearance(with->result));
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        (void)fprintf(stderr, "usage: %s PART OUTPUT\n", argv[0]);
        return 2;
    }
    const spk_host host = {.size = sizeof host, .user = stderr, .log = show_warning};
    handles with = {0};
    const char *failure = "out of memory";
    if (spk_io_create(&host, &with.io) == SPK_OK && spk_mesh_create(&host, &with.mesh) == SPK_OK &&
        spk_domain_create(&host, &with.part) == SPK_OK && spk_fill_create(&host, &with.fill) == SPK_OK &&
        spk_result_create(&host, &with.result) == SPK_OK) {
        failure = hollow(&with, argv[1], argv[2]);
    }
    if (failure) {
        (void)fprintf(stderr, "%s\n", failure);
    }
    spk_result_free(with.result);
    spk_fill_free(with.fill);
    spk_domain_free(with.part);
    spk_mesh_free(with.mesh);
    spk_io_free(with.io);
    return failure ? 1 : 0;
}
