/* What the other handles need of a mesh. */
#ifndef API_MESH_H
#define API_MESH_H

#include "api/handle.h"
#include "geometry/trimesh.h"
#include "sparsepack/mesh.h"

struct spk_mesh {
    handle base;
    trimesh content; /* as it was set: its coordinates are finite and its indices in range */
};

#endif
