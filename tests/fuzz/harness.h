/* What the libFuzzer targets share. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include <stdlib.h>

#include "sparsepack/io.h"
#include "sparsepack/mesh.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* A file either gives triangles, or is refused for a reason that lies in the file. */
static inline int read_or_refuse(const char *name, const void *bytes, size_t size) {
    spk_io *io = NULL;
    spk_mesh *mesh = NULL;
    if (spk_io_create(NULL, &io) != SPK_OK || spk_mesh_create(NULL, &mesh) != SPK_OK) {
        abort();
    }
    spk_status status = spk_io_read_mesh_memory(io, name, bytes, size, mesh);
    int is_refused = status == SPK_ERROR_FILE || status == SPK_ERROR_LIMIT ||
                     status == SPK_ERROR_UNSUPPORTED || status == SPK_ERROR_GEOMETRY;
    if (is_refused ? spk_io_message(io)[0] == '\0' || spk_mesh_triangle_count(mesh) > 0
                   : status != SPK_OK || spk_mesh_triangle_count(mesh) == 0) {
        abort();
    }
    spk_mesh_free(mesh);
    spk_io_free(io);
    return 0;
}

#endif
