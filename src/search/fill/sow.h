/* Fills the gaps of a layout greedily. */
#ifndef SEARCH_FILL_SOW_H
#define SEARCH_FILL_SOW_H

#include "search/fill/plan.h"

/* Adds voids, large ones first, that keep the layout's clearance from all others, until the gaps are full or
 * the search is stopped. Adds the cost to `work`. False for lack of memory. */
bool sow_voids(const fill_plan *plan, layout *voids, rng *random, pool *threads, double *work);

#endif
