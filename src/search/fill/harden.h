/* Makes any layout keep the hard rules of a fill, by shrinking and dropping voids. */
#ifndef SEARCH_FILL_HARDEN_H
#define SEARCH_FILL_HARDEN_H

#include "search/fill/plan.h"

void clamp_radii(const fill_plan *plan, layout *voids);

/* Removes no more than the plan's volume, if it has one and a single void allows that. */
void trim_to_volume(const fill_plan *plan, layout *voids);

/* Leaves every wall at least as thick as was asked, and every radius in range. False for lack of memory. */
bool harden(const fill_plan *plan, layout *voids, pool *threads);

#endif
