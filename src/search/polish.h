/* Takes a layout to its exact local optimum. */
#ifndef SEARCH_POLISH_H
#define SEARCH_POLISH_H

#include "optimize/local.h"

/* Below this pressure, voids no longer change neighbours much. */
#define SETTLED_PRESSURE 5e-4

/* A soft optimizer gets there in stages, each at a lower pressure. Any other needs only one. */
typedef struct polishing {
    relaxation stage;     /* the next one */
    double final_overlap; /* in the problem's unit */
    relaxed last;
    bool is_done;
} polishing;

/* The overlap at which a layout of this many voids counts as exact. More would cost more than it gains. */
double polish_final_overlap(size_t count);

/* The accuracy that a stage needs. Under little pressure, slight forces can still move a small layout far. */
double polish_accuracy(size_t count, double pressure);

polishing polish_plan(size_t count, double first_pressure);

/* Runs the next stage. Fails only for lack of memory. */
spk_status polish_step(local *solver, const aim *wanted, polishing *plan, layout *voids);

/* Resets the problem to the layout's pitch, and runs all stages. */
spk_status polish(local *solver, const aim *wanted, double first_pressure, layout *voids);

#endif
