/* Hops between the local optima of a patch. */
#ifndef SEARCH_FILL_MOVES_H
#define SEARCH_FILL_MOVES_H

#include "search/fill/patch.h"

typedef struct hopping {
    double temperature; /* a trial that loses this much worth is kept about once in three times */
    double precision;   /* a change of worth that is too small to matter */
    rng random;
} hopping;

/* Lets the voids round one of them settle. */
void patch_ease(patch *self, const hopping *how, size_t index);

/* One trial at a random site. */
void patch_hop(patch *self, hopping *how);

#endif
