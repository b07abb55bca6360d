#define LANE_BITS 128
#define KERNELS mover_kernels_128
#include "search/fill/kernel_movers.h"
