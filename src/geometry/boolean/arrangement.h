/* The faces of a scene, cut into pieces that meet only at their edges. */
#ifndef GEOMETRY_BOOLEAN_ARRANGEMENT_H
#define GEOMETRY_BOOLEAN_ARRANGEMENT_H

#include "geometry/boolean/scene.h"

/* All zero is empty. */
typedef struct arrangement {
    trimesh pieces;             /* the scene's vertices, then the new ones, all where they lie unperturbed */
    LIST_OF(fine_point) points; /* the same vertices in the scene */
    index_list sources;         /* the face that each piece is part of */
} arrangement;

/* SPK_ERROR_GEOMETRY if the scene is, by a rare chance, too near to a special position. The caller clears the
 * arrangement in any case. */
spk_status arrangement_build(const scene *stage, arrangement *out);

void arrangement_clear(const spk_host *host, arrangement *cut_faces);

#endif
