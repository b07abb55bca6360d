/* On which side of a line or a plane a point lies. Doubles decide wherever their error bound lets them, as in
 * Shewchuk, "Adaptive precision floating-point arithmetic and fast robust geometric predicates" (1997). */
#ifndef GEOMETRY_SURFACE_ORIENT_H
#define GEOMETRY_SURFACE_ORIENT_H

#include <stdint.h>

#include "geometry/surface/twofold.h"

/* from + share * (to - from) */
fine_point fine_between(const fine_point *from, const fine_point *to, twofold share);

/* Twice the signed area of a triangle, seen from the positive end of an axis. */
twofold fine_area(const fine_point *a, const fine_point *b, const fine_point *c, int axis);

/* Six times the volume of a tetrahedron: positive if a, b, c run anticlockwise as seen from `point`. */
twofold fine_volume(const fine_point *a, const fine_point *b, const fine_point *c, const fine_point *point);

/* The sign of fine_volume, found faster. */
int fine_side(const fine_point *a, const fine_point *b, const fine_point *c, const fine_point *point);

/* The same sign, exactly, for coordinates that are whole numbers of at most 2^48. */
int whole_side(vec3 a, vec3 b, vec3 c, vec3 point);

typedef struct grid_point {
    int64_t u, v; /* from 0 to GRID_SIZE */
} grid_point;

#define GRID_SIZE ((int64_t)1 << 62)

/* Twice the signed area of a triangle, with an exact sign and at least three good digits. */
double grid_area(grid_point a, grid_point b, grid_point c);

#endif
