/* Solids for tests, with an oracle for their distances that shares no code with the library. */
#ifndef SUPPORT_SPECIMENS_H
#define SUPPORT_SPECIMENS_H

#include "api/domain.h"

/* Every three corners are a triangle. */
typedef struct specimen_mesh {
    vec3 *corners;
    size_t corner_count;
} specimen_mesh;

typedef struct specimen {
    spk_shape shape;
    spk_role role;
    double size[3]; /* a box's edges; a radius, top radius and height; or a mesh's scale */
    double rotation[3];
    double position[3];
    const specimen_mesh *mesh; /* for a mesh, or a polyhedron that is its hull */
} specimen;

/* An array of specimens and its length, as two arguments. */
#define SPECIMENS(...)                                                                                       \
    (const specimen[]){__VA_ARGS__}, sizeof((const specimen[]){__VA_ARGS__}) / sizeof(specimen)

/* Unit cubes of a 3 by 3 by 3 block round the origin, one for each bit of `cubes`, with their faces cut into
 * `cuts` by `cuts` squares. */
specimen_mesh specimen_cubes(uint32_t cubes, int cuts);

/* About the z axis. A `ring` of 0 gives a ball. */
specimen_mesh specimen_torus(double ring, double tube, int steps);

void specimen_mesh_free(specimen_mesh *mesh);

spk_status specimen_add(spk_domain *domain, const specimen *item);

/* A domain of the specimens, and its prepared part. They fail the test on an error. */
spk_domain *specimen_domain(const specimen *items, size_t count);
const part *specimen_part(const spk_domain *domain);

vec3 specimen_to_world(const specimen *item, vec3 local);

/* The signed distance, positive outside. */
double specimen_distance(const specimen *item, vec3 point);

/* The greatest direction . x over a convex specimen. */
double specimen_support(const specimen *item, vec3 direction);

#endif
