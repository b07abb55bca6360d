/* One object in millimetres, after the 3MF Core Specification. The same mesh always gives the same bytes. */
#include <string.h>
#include <zip.h>

#include "io/mesh_view.h"
#include "io/number.h"
#include "io/write/formats.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

enum {
    DIGITS_OF_DIAGONAL = 10,
    COMPRESSION_LEVEL = 2,       /* higher ones take several times as long to save a tenth */
    FIRST_DOS_DATE = 1 << 5 | 1, /* 1 January 1980 */
    TYPICAL_LINE = 64
};

static const char content_types[] = XML_DECLARATION
    "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">\n"
    "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n"
    "<Default Extension=\"model\" ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n"
    "</Types>\n";

static const char relationships[] =
    XML_DECLARATION "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">\n"
                    "<Relationship Id=\"rel0\" Target=\"/3D/3dmodel.model\" "
                    "Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/>\n"
                    "</Relationships>\n";

static const char before_vertices[] = XML_DECLARATION
    "<model unit=\"millimeter\" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n"
    "<metadata name=\"Application\">libsparsepack</metadata>\n"
    "<resources>\n<object id=\"1\" type=\"model\">\n<mesh>\n<vertices>\n";

static const char before_triangles[] = "</vertices>\n<triangles>\n";

static const char after_triangles[] = "</triangles>\n</mesh>\n</object>\n</resources>\n"
                                      "<build>\n<item objectid=\"1\"/>\n</build>\n</model>\n";

static spk_status append_text(spk_io *io, io_buffer *model, const char *text) {
    return io_buffer_append(io, model, text, strlen(text));
}

static spk_status append_vertices(spk_io *io, io_buffer *model, const spk_mesh *mesh) {
    int place =
        (int)floor(log10(greater(bounds_diagonal(mesh_bounds(mesh)), 1e-100))) + 1 - DIGITS_OF_DIAGONAL;
    spk_status status = append_text(io, model, before_vertices);
    for (size_t i = 0; status == SPK_OK && i < spk_mesh_vertex_count(mesh); i++) {
        vec3 vertex = mesh_vertex(mesh, i);
        char line[4 * sizeof(io_number)];
        (void)snprintf(line, sizeof line, "<vertex x=\"%s\" y=\"%s\" z=\"%s\"/>\n",
                       io_format_to_place(vertex.x, place).text, io_format_to_place(vertex.y, place).text,
                       io_format_to_place(vertex.z, place).text);
        status = append_text(io, model, line);
    }
    return status;
}

/* The specification forbids a triangle that uses a vertex twice, which a host's own mesh may have. */
static spk_status append_triangles(spk_io *io, io_buffer *model, const spk_mesh *mesh) {
    spk_status status = append_text(io, model, before_triangles);
    for (size_t face = 0; status == SPK_OK && face < spk_mesh_triangle_count(mesh); face++) {
        const uint32_t *corner = spk_mesh_indices(mesh) + 3 * face;
        if (corner[0] != corner[1] && corner[1] != corner[2] && corner[2] != corner[0]) {
            char line[2 * TYPICAL_LINE];
            (void)snprintf(line, sizeof line, "<triangle v1=\"%u\" v2=\"%u\" v3=\"%u\"/>\n", corner[0],
                           corner[1], corner[2]);
            status = append_text(io, model, line);
        }
    }
    return status == SPK_OK ? append_text(io, model, after_triangles) : status;
}

static bool add_part(zip_t *archive, const char *name, const char *text) {
    zip_source_t *source = zip_source_buffer(archive, text, strlen(text), 0);
    zip_int64_t entry = source ? zip_file_add(archive, name, source, 0) : -1;
    if (entry < 0) {
        zip_source_free(source);
        return false;
    }
    return zip_set_file_compression(archive, (zip_uint64_t)entry, ZIP_CM_DEFLATE, COMPRESSION_LEVEL) == 0 &&
           zip_file_set_dostime(archive, (zip_uint64_t)entry, 0, FIRST_DOS_DATE, 0) == 0;
}

static bool pack(zip_source_t *storage, const char *model) {
    zip_t *archive = zip_open_from_source(storage, ZIP_TRUNCATE, NULL);
    if (!archive) {
        return false;
    }
    zip_source_keep(storage); /* the archive has taken over the caller's reference */
    bool is_packed = add_part(archive, "[Content_Types].xml", content_types) &&
                     add_part(archive, "_rels/.rels", relationships) &&
                     add_part(archive, "3D/3dmodel.model", model) && zip_close(archive) == 0;
    if (!is_packed) {
        zip_discard(archive);
    }
    return is_packed;
}

static bool copy_out(zip_source_t *storage, io_output *out) {
    if (zip_source_open(storage) != 0) {
        return false;
    }
    char chunk[1 << 14];
    zip_int64_t size = 0;
    while ((size = zip_source_read(storage, chunk, sizeof chunk)) > 0) {
        io_output_write(out, chunk, (size_t)size);
    }
    return zip_source_close(storage) == 0 && size == 0;
}

/* The archive is made in memory, so only memory can run out. */
static spk_status write_archive(io_output *out, const char *model) {
    zip_source_t *storage = zip_source_buffer_create(NULL, 0, 0, NULL);
    bool is_written = storage && pack(storage, model) && copy_out(storage, out);
    zip_source_free(storage);
    return is_written ? SPK_OK : IO_FAIL_MEMORY(out->io);
}

spk_status write_3mf(io_output *out, const spk_mesh *mesh) {
    io_buffer model = {0};
    size_t lines = spk_mesh_vertex_count(mesh) + spk_mesh_triangle_count(mesh);
    spk_status status = io_buffer_reserve(out->io, &model, TYPICAL_LINE * lines);
    if (status == SPK_OK) {
        status = append_vertices(out->io, &model, mesh);
    }
    if (status == SPK_OK) {
        status = append_triangles(out->io, &model, mesh);
    }
    if (status == SPK_OK) {
        status = write_archive(out, model.bytes);
    }
    io_buffer_clear(out->io, &model);
    return status;
}
