/* Random starts. */
#ifndef SEARCH_SCATTER_H
#define SEARCH_SCATTER_H

#include "geometry/part.h"
#include "model/layout.h"

/* The clearance at which the voids would be about jammed, judged by volume alone. */
double expected_clearance(const part *shape, const layout *voids);

/* Puts each void at a random point that is deep enough for it at the layout's clearance, or else at the
 * deepest of several. Voids may overlap each other. */
void scatter_voids(const part *shape, layout *voids, rng *random, pool *threads);

#endif
