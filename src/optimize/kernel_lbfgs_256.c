#include "base/simd.h"

#if SIMD_HAS_X86
#define LANE_BITS 256
#define KERNELS lbfgs_kernels_256
#include "optimize/kernel_lbfgs.h"
#endif
