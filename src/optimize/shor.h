/* Shor's r-algorithm, for any function with a subgradient. */
#ifndef OPTIMIZE_SHOR_H
#define OPTIMIZE_SHOR_H

#include <stdbool.h>

#include "sparsepack/common.h"

typedef struct shor_settings {
    double alpha; /* the space is dilated by this factor in each iteration */
    double first_step;
    double step_shrink; /* applied when a line search ends after one step */
    double step_growth; /* applied within a line search, after every `steps_per_growth` steps */
    unsigned steps_per_growth;
    double tolerance; /* it ends once a line search moves the point less than this */
} shor_settings;

typedef struct shor_function {
    size_t count; /* of variables */
    void *user;
    spk_status (*evaluate)(void *user, const double *x, double *value, double *subgradient);
    bool (*should_stop)(void *user); /* asked after every evaluation */
} shor_function;

size_t shor_workspace_bytes(size_t count);

/* Moves `x` to the lowest point that it finds. Gives an error of `evaluate`, if there is one. */
spk_status shor_minimize(const shor_function *function, const shor_settings *settings, void *workspace,
                         double *x);

#endif
