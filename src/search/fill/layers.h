/* Keeps the fixed voids and the walls near each mover in the layers of its lane. */
#ifndef SEARCH_FILL_LAYERS_H
#define SEARCH_FILL_LAYERS_H

#include "search/fill/patch.h"

/* Leaves no movers and no layers. */
void layers_reset(patch *self);

void layers_renew_fixed(patch *self, size_t lane);
void layers_renew_walls(patch *self, size_t lane);

/* Writes a ball into one lane of four rows, measured as the movers are. */
static inline void set_lane(const patch *self, mover_row rows[4], size_t lane, bead one) {
    double per_unit = 1 / self->unit;
    rows[0][lane] = (float)(per_unit * (one.center.x - self->site.x));
    rows[1][lane] = (float)(per_unit * (one.center.y - self->site.y));
    rows[2][lane] = (float)(per_unit * (one.center.z - self->site.z));
    rows[RADIUS][lane] = (float)(per_unit * one.radius);
}

#endif
