/* The triangles of a file, as they are read. */
#ifndef IO_READ_DRAFT_H
#define IO_READ_DRAFT_H

#include "base/vec3.h"
#include "io/handle.h"

enum {
    MAX_FILE_TRIANGLES = 20000000,
    MAX_FILE_VERTICES = 60000000,
    MAX_FACE_CORNERS = 10000
};

typedef struct draft_face {
    uint32_t corner[3];
} draft_face;

typedef struct mesh_draft {
    spk_io *io;
    const char *name;   /* of the file, for messages */
    io_buffer vertices; /* of vec3 */
    io_buffer faces;    /* of draft_face */
} mesh_draft;

static inline size_t draft_vertex_count(const mesh_draft *draft) {
    return IO_COUNT(draft->vertices, vec3);
}

static inline size_t draft_face_count(const mesh_draft *draft) {
    return IO_COUNT(draft->faces, draft_face);
}

/* Whether a number is finite, and within the range that the core takes. */
static inline bool is_coordinate(double value) {
    return fabs(value) <= 1e20;
}

/* SPK_ERROR_LIMIT if a file may not have this many. */
spk_status draft_check_counts(const mesh_draft *draft, double vertex_count, double face_count);

spk_status draft_add_vertex(mesh_draft *draft, vec3 vertex);
spk_status draft_add_face(mesh_draft *draft, draft_face face);

/* Splits a polygon of 3 to MAX_FACE_CORNERS vertices, which may be concave, into triangles. */
spk_status draft_add_polygon(mesh_draft *draft, const uint32_t *corners, size_t count);

/* Whether the first `face_count` faces leave no edge open: the sign that a file is all there. */
bool draft_is_closed(const mesh_draft *draft, size_t face_count);

/* Drops the vertices that no face uses, and copies the rest into `mesh`. */
spk_status draft_deliver(mesh_draft *draft, spk_mesh *mesh);

void draft_clear(mesh_draft *draft);

#endif
