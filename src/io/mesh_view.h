/* The arrays of a spk_mesh, as vectors. */
#ifndef IO_MESH_VIEW_H
#define IO_MESH_VIEW_H

#include "base/vec3.h"
#include "sparsepack/mesh.h"

static inline vec3 mesh_vertex(const spk_mesh *mesh, size_t index) {
    return vec3_load(spk_mesh_vertices(mesh) + 3 * index);
}

static inline vec3 mesh_corner(const spk_mesh *mesh, size_t face, size_t corner) {
    return mesh_vertex(mesh, spk_mesh_indices(mesh)[3 * face + corner]);
}

static inline bounds mesh_bounds(const spk_mesh *mesh) {
    bounds box = bounds_empty();
    for (size_t i = 0; i < spk_mesh_vertex_count(mesh); i++) {
        box = bounds_include(box, mesh_vertex(mesh, i));
    }
    return box;
}

static inline vec3 unit_normal(const vec3 corners[3]) {
    return vec3_unit(vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])));
}

#endif
