#include "io/read/draft.h"

#include "sparsepack/mesh.h"

spk_status draft_check_counts(const mesh_draft *draft, double vertex_count, double face_count) {
    if (face_count > MAX_FILE_TRIANGLES) {
        return IO_FAIL(draft->io, SPK_ERROR_LIMIT, "%s has more than the limit of %d million triangles",
                       draft->name, MAX_FILE_TRIANGLES / 1000000);
    }
    if (vertex_count > MAX_FILE_VERTICES) {
        return IO_FAIL(draft->io, SPK_ERROR_LIMIT, "%s has more than the limit of %d million vertices",
                       draft->name, MAX_FILE_VERTICES / 1000000);
    }
    return SPK_OK;
}

spk_status draft_add_vertex(mesh_draft *draft, vec3 vertex) {
    spk_status status = draft_check_counts(draft, (double)(draft_vertex_count(draft) + 1), 0);
    return status == SPK_OK ? io_buffer_append(draft->io, &draft->vertices, &vertex, sizeof vertex) : status;
}

spk_status draft_add_face(mesh_draft *draft, draft_face face) {
    spk_status status = draft_check_counts(draft, 0, (double)(draft_face_count(draft) + 1));
    return status == SPK_OK ? io_buffer_append(draft->io, &draft->faces, &face, sizeof face) : status;
}

static uint64_t scramble(uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 29) * 0x9E3779B97F4A7C15U;
    return bits ^ bits >> 32;
}

static uint64_t hash_place(vec3 vertex, double grid) {
    uint64_t hash = 1;
    for (int axis = 0; axis < 3; axis++) {
        hash = scramble(hash + (uint64_t)llround(vertex.at[axis] / grid));
    }
    return hash;
}

/* Each edge of a closed surface is there an even number of times, so the hashes of the edges cancel. The grid
 * joins vertices that differ only by rounding. */
bool draft_is_closed(const mesh_draft *draft, size_t face_count) {
    const vec3 *vertices = IO_ITEMS(draft->vertices, vec3);
    const draft_face *faces = IO_ITEMS(draft->faces, draft_face);
    double grid = 1e-300;
    for (size_t i = 0; i < 3 * face_count; i++) {
        grid = greater(grid, 1e-6 * vec3_length(vertices[faces[i / 3].corner[i % 3]]));
    }
    uint64_t open_edges = 0;
    for (size_t i = 0; i < 3 * face_count; i++) {
        uint64_t from = hash_place(vertices[faces[i / 3].corner[i % 3]], grid);
        uint64_t to = hash_place(vertices[faces[i / 3].corner[(i + 1) % 3]], grid);
        open_edges ^= scramble(from ^ to);
    }
    return face_count > 0 && open_edges == 0;
}

static spk_status drop_unused_vertices(mesh_draft *draft) {
    uint32_t *renumbered = io_allocate(draft->io, draft_vertex_count(draft), sizeof *renumbered);
    if (!renumbered) {
        return SPK_ERROR_MEMORY;
    }
    vec3 *vertices = IO_ITEMS(draft->vertices, vec3);
    uint32_t *corners = IO_ITEMS(draft->faces, uint32_t);
    for (size_t i = 0; i < 3 * draft_face_count(draft); i++) {
        renumbered[corners[i]] = 1;
    }
    uint32_t kept = 0;
    for (size_t i = 0; i < draft_vertex_count(draft); i++) {
        if (renumbered[i]) {
            vertices[kept] = vertices[i];
            renumbered[i] = kept++;
        }
    }
    for (size_t i = 0; i < 3 * draft_face_count(draft); i++) {
        corners[i] = renumbered[corners[i]];
    }
    draft->vertices.size = kept * sizeof(vec3);
    io_release(draft->io, renumbered);
    return SPK_OK;
}

spk_status draft_deliver(mesh_draft *draft, spk_mesh *mesh) {
    if (draft_face_count(draft) == 0) {
        return IO_FAIL(draft->io, SPK_ERROR_FILE, "%s has no triangles", draft->name);
    }
    spk_status status = drop_unused_vertices(draft);
    if (status != SPK_OK) {
        return status;
    }
    status = spk_mesh_set(mesh, draft->vertices.bytes, SPK_FLOAT64, sizeof(vec3), draft_vertex_count(draft),
                          IO_ITEMS(draft->faces, uint32_t), draft_face_count(draft));
    if (status != SPK_OK) {
        io_set_message(draft->io, "%s: %s", draft->name, spk_mesh_message(mesh));
    }
    return status == SPK_ERROR_ARGUMENT ? SPK_ERROR_FILE : status;
}

void draft_clear(mesh_draft *draft) {
    io_buffer_clear(draft->io, &draft->vertices);
    io_buffer_clear(draft->io, &draft->faces);
}
