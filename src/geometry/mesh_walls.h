/* The few walls that stand for the triangles round a ball. */
#ifndef GEOMETRY_MESH_WALLS_H
#define GEOMETRY_MESH_WALLS_H

#include "geometry/part.h"
#include "geometry/triangle_tree.h"

typedef struct walled_mesh {
    const triangle_tree *tree;
    double slack; /* how far the tree's triangles may be from the true ones; the walls give way by as much */
    bool is_obstacle;
    bool is_convex_obstacle;
} walled_mesh;

/* Adds the mesh's walls to `found`. True if the centre is on the side of the mesh where voids lie. */
bool mesh_find_walls(const walled_mesh *mesh, const wall_query *query, near_walls *found);

#endif
