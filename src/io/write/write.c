/* The public functions that write, and the choice of a writer. */
#include "io/text.h"
#include "io/write/formats.h"
#include "sparsepack/mesh.h"
#include "sparsepack/solve.h"

typedef enum file_format {
    FORMAT_STL,
    FORMAT_3MF,
    FORMAT_SCAD,
    FORMAT_CSV,
    FORMAT_PNG,
    FORMAT_JSON,
    FORMAT_UNKNOWN
} file_format;

static file_format format_of(const char *path) {
    static const char *const extensions[FORMAT_UNKNOWN] = {".stl", ".3mf", ".scad", ".csv", ".png", ".json"};
    file_format format = FORMAT_STL;
    while (format != FORMAT_UNKNOWN && !io_has_extension(path, extensions[format])) {
        format++;
    }
    return format;
}

static bool is_mesh_format(file_format format) {
    return format == FORMAT_STL || format == FORMAT_3MF;
}

static spk_status refuse_extension(spk_io *io, const char *path, const char *choices) {
    return IO_FAIL(io, SPK_ERROR_ARGUMENT, "cannot write %s: the extension must be %s", path, choices);
}

spk_status spk_io_check_output(spk_io *io, const char *path) {
    if (!io_begin(io) || !io_require(io, "path", path)) {
        return SPK_ERROR_ARGUMENT;
    }
    return format_of(path) == FORMAT_UNKNOWN
               ? refuse_extension(io, path, ".json, .csv, .stl, .3mf, .scad or .png")
               : io_output_check(io, path);
}

static spk_status write_triangles(io_output *out, const spk_mesh *mesh) {
    return format_of(out->path) == FORMAT_STL ? write_stl(out, mesh) : write_3mf(out, mesh);
}

spk_status spk_io_write_mesh(spk_io *io, const char *path, const spk_mesh *mesh) {
    if (!io_begin(io) || !io_require(io, "path", path) || !io_require(io, "mesh", mesh)) {
        return SPK_ERROR_ARGUMENT;
    }
    if (!is_mesh_format(format_of(path))) {
        return refuse_extension(io, path, ".stl or .3mf");
    }
    if (spk_mesh_triangle_count(mesh) == 0) {
        return IO_FAIL(io, SPK_ERROR_ARGUMENT, "cannot write %s: mesh has no triangles", path);
    }
    io_output out;
    spk_status status = io_output_open(io, path, &out);
    return status == SPK_OK ? io_output_close(&out, write_triangles(&out, mesh)) : status;
}

static spk_status check_layout(spk_io *io, const char *path, const spk_result *result) {
    file_format format = format_of(path);
    if (format == FORMAT_JSON || format == FORMAT_UNKNOWN) {
        return refuse_extension(io, path, ".csv, .stl, .3mf, .scad or .png");
    }
    if (spk_result_outcome(result) == SPK_NO_LAYOUT) {
        return IO_FAIL(io, SPK_ERROR_ARGUMENT, "cannot write %s: result holds no layout", path);
    }
    if (spk_result_outcome(result) != SPK_SOLVED && (is_mesh_format(format) || format == FORMAT_SCAD)) {
        return IO_FAIL(io, SPK_ERROR_ARGUMENT, "will not write %s: the layout is not fit to print: %s", path,
                       spk_result_message(result));
    }
    return SPK_OK;
}

/* Comes before the file is opened, so that a process that is killed meanwhile leaves nothing behind. */
static spk_status build_surface(spk_io *io, const char *path, const spk_domain *domain,
                                const spk_result *result, spk_mesh *mesh) {
    file_format format = format_of(path);
    if (format == FORMAT_CSV || format == FORMAT_SCAD) {
        return SPK_OK;
    }
    spk_status status = spk_mesh_build(mesh, domain, result,
                                       format == FORMAT_PNG ? SPK_SURFACE_PART : SPK_SURFACE_HOLLOWED, 0);
    return status == SPK_OK ? SPK_OK
                            : IO_FAIL(io, status, "cannot write %s: %s", path, spk_mesh_message(mesh));
}

static spk_status write_layout(io_output *out, const spk_domain *domain, const spk_result *result,
                               spk_mesh *mesh) {
    switch (format_of(out->path)) {
    case FORMAT_CSV:
        return write_csv(out, result);
    case FORMAT_SCAD:
        return write_scad(out, domain, result, mesh);
    case FORMAT_PNG:
        return write_png(out, mesh, result);
    default:
        return write_triangles(out, mesh);
    }
}

spk_status spk_io_write(spk_io *io, const char *path, const spk_domain *domain, const spk_result *result) {
    if (!io_begin(io) || !io_require(io, "path", path) || !io_require(io, "domain", domain) ||
        !io_require(io, "result", result)) {
        return SPK_ERROR_ARGUMENT;
    }
    spk_mesh *mesh = NULL;
    spk_status status = check_layout(io, path, result);
    if (status == SPK_OK) {
        status = spk_mesh_create(&io->host, &mesh) == SPK_OK ? build_surface(io, path, domain, result, mesh)
                                                             : IO_FAIL_MEMORY(io);
    }
    io_output out;
    if (status == SPK_OK) {
        status = io_output_open(io, path, &out);
    }
    if (status == SPK_OK) {
        status = io_output_close(&out, write_layout(&out, domain, result, mesh));
    }
    spk_mesh_free(mesh);
    return status;
}
