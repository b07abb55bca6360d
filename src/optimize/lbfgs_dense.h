/* BFGS with its whole matrix. Under little pressure a layout has soft ways to buckle that a short history
 * keeps forgetting, so L-BFGS hands a small problem over to this when it is slow to converge. */
#ifndef OPTIMIZE_LBFGS_DENSE_H
#define OPTIMIZE_LBFGS_DENSE_H

#include "optimize/lbfgs_kernels.h"
#include "sparsepack/optimizer.h"

/* Beyond this the matrix costs more than it saves. */
enum {
    MOST_DENSE_VARIABLES = 384
};

spk_status minimize_densely(spk_problem *problem, const lbfgs_kernels *kernels, double *x);

#endif
