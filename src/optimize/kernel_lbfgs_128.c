#define LANE_BITS 128
#define KERNELS lbfgs_kernels_128
#include "optimize/kernel_lbfgs.h"
