/* The public functions that read a mesh, and the choice of a reader. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "io/input.h"
#include "io/read/formats.h"
#include "io/stl_layout.h"
#include "io/text.h"

static const size_t max_file_size = SIZE_MAX > UINT32_MAX ? (size_t)UINT32_MAX + 1 : (size_t)1 << 30;

static bool is_zip_archive(const io_buffer *content) {
    return content->size >= 4 && memcmp(content->bytes, "PK\3\4", 4) == 0;
}

/* A name with no extension, such as that of a pipe, is taken for STL. */
static spk_status read_content(mesh_draft *draft, io_buffer *content) {
    const char *slash = strrchr(draft->name, '/');
    if (content->size == 0) {
        return IO_FAIL(draft->io, SPK_ERROR_FILE, "%s is empty", draft->name);
    }
    if (is_zip_archive(content) || io_has_extension(draft->name, ".3mf")) {
        return read_3mf(draft, content);
    }
    if (io_has_extension(draft->name, ".obj")) {
        return read_obj(draft, content);
    }
    if (io_has_extension(draft->name, ".stl") || !strchr(slash ? slash : draft->name, '.')) {
        return read_stl(draft, content);
    }
    return IO_FAIL(draft->io, SPK_ERROR_FILE, "cannot read %s: a mesh must be an .stl, .obj or .3mf file",
                   draft->name);
}

/* Goes on from the `status` of getting the content, which it frees before the mesh takes memory. */
static spk_status convert(mesh_draft *draft, spk_status status, io_buffer *content, spk_mesh *mesh) {
    if (status == SPK_OK) {
        status = read_content(draft, content);
    }
    io_buffer_clear(draft->io, content);
    if (status == SPK_OK) {
        status = draft_deliver(draft, mesh);
    }
    draft_clear(draft);
    return status;
}

/* Spares reading gigabytes only to refuse them. Any other trouble is left for the reading to report. */
static spk_status check_header(const mesh_draft *draft) {
    struct stat file;
    if (stat(draft->name, &file) != 0 || !S_ISREG(file.st_mode)) {
        return SPK_OK;
    }
    int descriptor = open(draft->name, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return SPK_OK;
    }
    char start[STL_FIRST_RECORD];
    bool is_read = pread(descriptor, start, sizeof start, 0) == (ssize_t)sizeof start;
    (void)close(descriptor);
    return is_read ? check_stl_length(draft, start, (uint64_t)file.st_size) : SPK_OK;
}

spk_status spk_io_read_mesh(spk_io *io, const char *path, spk_mesh *mesh) {
    if (!io_begin(io) || !io_require(io, "path", path) || !io_require(io, "mesh", mesh)) {
        return SPK_ERROR_ARGUMENT;
    }
    mesh_draft draft = {.io = io, .name = path};
    io_buffer content = {0};
    spk_status status = check_header(&draft);
    if (status == SPK_OK) {
        status = io_read_file(io, path, max_file_size, &content);
    }
    return convert(&draft, status, &content, mesh);
}

spk_status spk_io_read_mesh_memory(spk_io *io, const char *name, const void *bytes, size_t size,
                                   spk_mesh *mesh) {
    if (!io_begin(io) || !io_require(io, "name", name) || !io_require(io, "bytes", bytes) ||
        !io_require(io, "mesh", mesh)) {
        return SPK_ERROR_ARGUMENT;
    }
    mesh_draft draft = {.io = io, .name = name};
    io_buffer content = {0};
    spk_status status = size > max_file_size ? io_refuse_size(io, name, max_file_size)
                                             : io_buffer_append(io, &content, bytes, size);
    return convert(&draft, status, &content, mesh);
}
