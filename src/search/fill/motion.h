/* Moves the free voids of a patch by the forces on them. */
#ifndef SEARCH_FILL_MOTION_H
#define SEARCH_FILL_MOTION_H

#include "search/fill/patch.h"

/* The worth of the trial as it stands, up to a constant. It sets the forces. */
double patch_worth(patch *self);

/* Lets the movers come to rest, removing those that are crushed, and gives the worth. It stops when less than
 * about `precision` is left to gain, or when `worth_to_beat` looks out of reach. */
double patch_settle(patch *self, double precision, double worth_to_beat);

#endif
