/* The handles of one solve, for tests of the public interface. */
#ifndef SUPPORT_SETUP_H
#define SUPPORT_SETUP_H

#include <stdbool.h>

#include "support/testing.h"

typedef struct setup {
    spk_domain *domain;
    spk_spheres *spheres;
    spk_balance *balance; /* NULL until setup_balance */
    spk_options *options;
    spk_result *result;
} setup;

/* An empty domain and no voids, at this effort; 0 leaves the effort unset. */
setup setup_empty(double effort);

/* A cube with `count` voids of radii 3, 2 and 1, in the proportions and at the density of the paper's first
 * example, which is the one with 60. */
setup setup_mixed_cube(size_t count, double effort);

/* Holds the centre of mass at `point`, or at the centroid if that is NULL. */
void setup_balance(setup *job, const double *point, double tolerance);

void setup_add_box(setup *job, spk_role role, const double edges[3], const double position[3]);

/* Fails the test on an error. */
spk_report setup_solve(setup *job);
spk_report setup_measure(setup *job, const double *centers);

/* A copy of the result's centres, to be freed with free. */
double *setup_copy_centers(const setup *job);

void setup_free(setup *job);

#endif
