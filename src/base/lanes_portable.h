/* The operations of lanes.h that need more than operators, for any processor. These comments stand for all
 * widths. */
#ifndef BASE_LANES_PORTABLE_H
#define BASE_LANES_PORTABLE_H

/* Lanes below 0 become 0. */
VECTOR_INLINE floats floats_positive(floats a) {
    return (floats)((float_masks)a & (a > 0));
}

VECTOR_INLINE doubles doubles_positive(doubles a) {
    return (doubles)((double_masks)a & (a > 0));
}

/* 1 / sqrt(a), to a few units in the last place, for `a` in the normal range of a float. */
VECTOR_INLINE floats floats_inverse_root(floats a) {
    return 1 / (floats){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

VECTOR_INLINE doubles doubles_inverse_root(doubles a) {
    return 1 / (doubles){sqrt(a[0]), sqrt(a[1])};
}

VECTOR_INLINE float floats_sum(floats a) {
    return (a[0] + a[2]) + (a[1] + a[3]);
}

VECTOR_INLINE double doubles_sum(doubles a) {
    return a[0] + a[1];
}

/* Bit k is set where lane k of `a` is below that of `b`. */
VECTOR_INLINE unsigned doubles_below(doubles a, doubles b) {
    return (a[0] < b[0] ? 1U : 0U) | (a[1] < b[1] ? 2U : 0U);
}

/* Reads the first `count` lanes, or all if there are fewer; the rest are 0. `count` is at least 1. */
VECTOR_INLINE doubles doubles_load_first(const double *from, size_t count) {
    return (doubles){from[0], count > 1 ? from[1] : 0};
}

/* Writes the first `count` lanes, or all if there are fewer. `count` is at least 1. */
VECTOR_INLINE void doubles_store_first(double *to, size_t count, doubles a) {
    to[0] = a[0];
    if (count > 1) {
        to[1] = a[1];
    }
}

/* The lanes of `low`, then those of `high`. */
VECTOR_INLINE floats floats_narrow(doubles low, doubles high) {
    return (floats){(float)low[0], (float)low[1], (float)high[0], (float)high[1]};
}

VECTOR_INLINE doubles floats_widen_low(floats a) {
    return (doubles){a[0], a[1]};
}

VECTOR_INLINE doubles floats_widen_high(floats a) {
    return (doubles){a[2], a[3]};
}

#endif
