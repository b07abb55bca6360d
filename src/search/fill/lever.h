/* What the balance makes a void worth. The cost of missing the target is an augmented Lagrangian (Hestenes,
 * 1969), whose slope prices a unit of volume at 1 + slope . (center - centre of mass). Where that is below 0,
 * voids are not worth having, which is what leaves one side of a part solid. The slope is capped, so that a
 * target out of reach still has a best layout: the one that comes nearest. */
#ifndef SEARCH_FILL_LEVER_H
#define SEARCH_FILL_LEVER_H

#include "model/layout.h"
#include "model/scene.h"

/* Masses are in units of volume. */
typedef struct lever {
    balance_rule rule;
    double mass;
    vec3 moment; /* about the target */
    vec3 multiplier;
    double stiffness, steepest;
    double shares; /* this many districts change at once, and each assumes that the others do as it does */
} lever;

/* Volume that is newly removed, and its moment about the target. */
typedef struct removal {
    double volume;
    vec3 moment;
} removal;

typedef struct tilt {
    double cost; /* in units of volume */
    vec3 slope;
    vec3 center_of_mass;
} tilt;

/* For a layout with at least one void. */
lever lever_make(const scene *world, const layout *voids, vec3 multiplier, size_t shares);

tilt lever_tilt(const lever *self, removal change);
void lever_apply(lever *self, removal change);

/* The highest price that any of the voids has, and at least 1. */
double lever_top_price(const lever *self, const layout *voids);

static inline double tilt_price(const tilt *now, vec3 point) {
    return 1 + vec3_dot(now->slope, vec3_sub(point, now->center_of_mass));
}

#endif
