#include "base/simd.h"

#if SIMD_HAS_X86
#define LANE_BITS 512
#define KERNELS lbfgs_kernels_512
#include "optimize/kernel_lbfgs.h"
#endif
