/* Finds room for one more void among the soft voids of a patch. */
#ifndef SEARCH_FILL_POCKET_H
#define SEARCH_FILL_POCKET_H

#include "search/fill/patch.h"

/* Climbs from a point to the middle of its pocket. The radius is what would fit there with its wall, and may
 * be below the least, or negative. */
bead patch_find_pocket(patch *self, vec3 start);

#endif
