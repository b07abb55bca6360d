/* Numbers of about 106 bits as the sum of two doubles, after Dekker, "A floating-point technique for
 * extending the available precision" (1971). */
#ifndef GEOMETRY_SURFACE_TWOFOLD_H
#define GEOMETRY_SURFACE_TWOFOLD_H

#include "base/vec3.h"

typedef struct twofold {
    double high, low;
} twofold;

typedef struct fine_point {
    vec3 high, low;
} fine_point;

/* a + b, exactly. */
static inline twofold twofold_sum(double a, double b) {
    double sum = a + b;
    double share_of_b = sum - a;
    return (twofold){sum, (a - (sum - share_of_b)) + (b - share_of_b)};
}

static inline twofold twofold_add(twofold a, twofold b) {
    twofold high = twofold_sum(a.high, b.high);
    twofold low = twofold_sum(a.low, b.low);
    high = twofold_sum(high.high, high.low + low.high);
    return twofold_sum(high.high, high.low + low.low);
}

static inline twofold twofold_sub(twofold a, twofold b) {
    return twofold_add(a, (twofold){-b.high, -b.low});
}

static inline twofold twofold_mul(twofold a, twofold b) {
    double product = a.high * b.high;
    return twofold_sum(product, fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
}

static inline twofold twofold_div(twofold a, twofold b) {
    double first = a.high / b.high;
    twofold rest = twofold_sub(a, twofold_mul(b, (twofold){first, 0}));
    return twofold_sum(first, rest.high / b.high);
}

static inline twofold fine_at(const fine_point *point, int axis) {
    return (twofold){point->high.at[axis], point->low.at[axis]};
}

static inline void fine_set(fine_point *point, int axis, twofold value) {
    point->high.at[axis] = value.high;
    point->low.at[axis] = value.low;
}

/* a - b as a double, good to its last digits even where the points nearly coincide. */
static inline vec3 fine_offset(const fine_point *a, const fine_point *b) {
    return vec3_add(vec3_sub(a->high, b->high), vec3_sub(a->low, b->low));
}

#endif
