/* The triangles round each vertex of a mesh. */
#ifndef GEOMETRY_RINGS_H
#define GEOMETRY_RINGS_H

#include "geometry/trimesh.h"

/* Vertex v has faces[starts[v]] up to, but not including, faces[starts[v + 1]]. */
typedef struct vertex_rings {
    uint32_t *starts;
    uint32_t *faces;
} vertex_rings;

/* False for lack of memory. The caller clears the rings, after a failure too. */
bool vertex_rings_build(const spk_host *host, const trimesh *mesh, vertex_rings *rings);

void vertex_rings_clear(const spk_host *host, vertex_rings *rings);

static inline uint32_t vertex_rings_size(const vertex_rings *rings, uint32_t vertex) {
    return rings->starts[vertex + 1] - rings->starts[vertex];
}

/* The face, turned so that `vertex`, which it must have, is its first corner. */
static inline triangle triangle_from(triangle face, uint32_t vertex) {
    int first = face.corner[1] == vertex ? 1 : face.corner[2] == vertex ? 2 : 0;
    return (triangle){{vertex, face.corner[(first + 1) % 3], face.corner[(first + 2) % 3]}};
}

#endif
