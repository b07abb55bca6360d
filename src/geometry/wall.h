/* The one form in which the model sees every surface. */
#ifndef GEOMETRY_WALL_H
#define GEOMETRY_WALL_H

#include "base/vec3.h"

/* The signed distance to one smooth piece of surface, positive on the side where voids lie:
 *
 *     v = point - origin
 *     distance = radial * |v - (v . axis) axis| + normal . v + offset
 *
 * A plane has radial 0. A ball or a vertex has a zero axis and a zero normal. A cylinder or an edge has a
 * unit axis. A cone has a normal along its axis too. `radial` is negative where the surface curves round the
 * void. */
typedef struct wall {
    vec3 origin;
    vec3 axis;
    vec3 normal;
    double radial;
    double offset;
    bool is_obstacle; /* belongs to a hole or a kept zone, not to a body */
} wall;

/* The part of `point - origin` that is square to the axis. */
static inline vec3 wall_spoke(const wall *surface, vec3 point) {
    vec3 relative = vec3_sub(point, surface->origin);
    return vec3_add_scaled(relative, -vec3_dot(relative, surface->axis), surface->axis);
}

static inline double wall_distance(const wall *surface, vec3 point) {
    return surface->radial * vec3_length(wall_spoke(surface, point)) +
           vec3_dot(surface->normal, vec3_sub(point, surface->origin)) + surface->offset;
}

static inline vec3 wall_gradient(const wall *surface, vec3 point) {
    return vec3_add_scaled(surface->normal, surface->radial, vec3_unit(wall_spoke(surface, point)));
}

#endif
