/* Vectors of LANE_BITS bits, in the vector extension of GCC and Clang. A kernel is written once against these
 * and compiled for each width of simd.h. Every function that touches them is marked VECTOR_CODE. */
#ifndef BASE_LANES_H
#define BASE_LANES_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#ifndef LANE_BITS
#define LANE_BITS 128
#endif

#if LANE_BITS == 512
#include <immintrin.h>
#define VECTOR_CODE __attribute__((target("avx512f,avx512dq,avx2,fma")))
#elif LANE_BITS == 256
#include <immintrin.h>
#define VECTOR_CODE __attribute__((target("avx2,fma")))
#else
#define VECTOR_CODE
#endif

#define VECTOR_INLINE VECTOR_CODE __attribute__((always_inline)) static inline

enum {
    FLOAT_LANES = LANE_BITS / 32,
    DOUBLE_LANES = LANE_BITS / 64
};

typedef float floats __attribute__((vector_size(LANE_BITS / 8), aligned(4), may_alias));
typedef double doubles __attribute__((vector_size(LANE_BITS / 8), aligned(8), may_alias));
/* As many floats as `doubles` has lanes. */
typedef float half_floats __attribute__((vector_size(LANE_BITS / 16), aligned(4), may_alias));
typedef int32_t float_masks __attribute__((vector_size(LANE_BITS / 8)));
typedef int64_t double_masks __attribute__((vector_size(LANE_BITS / 8)));

/* The vector that starts at an array element, to read or to assign. */
#define FLOATS(element) (*(floats *)&(element))
#define DOUBLES(element) (*(doubles *)&(element))
#define HALF_FLOATS(element) (*(half_floats *)&(element))

#if LANE_BITS == 512
#include "base/lanes_avx512.h"
#elif LANE_BITS == 256
#include "base/lanes_avx2.h"
#else
#include "base/lanes_portable.h"
#endif

#endif
