/* The moments of the part of a solid that other solids leave it. */
#ifndef GEOMETRY_SHARE_H
#define GEOMETRY_SHARE_H

#include "geometry/moments.h"
#include "geometry/piece.h"

typedef struct signed_piece {
    const piece *piece;
    bool is_subtracted;
} signed_piece;

/* The share of a solid is what lies outside all the subtracted cutters, and either within one of the added
 * cutters or outside them all. */
typedef struct share_task {
    const solid *item;
    const signed_piece *cutters;
    size_t cutter_count;
    bool is_within_added;
    double fineness; /* the error, about 1e-6 of the solid's volume at 1, falls as its square */
} share_task;

/* Gives the moments about `origin`, in closed form if no cut is found. False for lack of memory. */
bool share_moments(const spk_host *host, const share_task *task, vec3 origin, moments *share);

#endif
