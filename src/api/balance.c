#include <float.h>

#include "api/request.h"

static const spk_axes all_axes = SPK_AXIS_X | SPK_AXIS_Y | SPK_AXIS_Z;

/* All zero is the default. */
struct spk_balance {
    handle base;
    bool has_point, has_tolerance;
    balance_rule given;
};

spk_status spk_balance_create(const spk_host *host, spk_balance **balance) {
    return handle_create(host, sizeof **balance, balance);
}

void spk_balance_free(spk_balance *balance) {
    handle_free(balance);
}

const char *spk_balance_message(const spk_balance *balance) {
    return handle_message(balance);
}

spk_status spk_balance_set_point(spk_balance *balance, const double point[3]) {
    if (!handle_begin(balance) || !require_coordinates(&balance->base.why, "point", point, 3)) {
        return SPK_ERROR_ARGUMENT;
    }
    balance->has_point = true;
    balance->given.target = vec3_load(point);
    return SPK_OK;
}

spk_status spk_balance_set_centroid(spk_balance *balance) {
    if (!handle_begin(balance)) {
        return SPK_ERROR_ARGUMENT;
    }
    balance->has_point = false;
    return SPK_OK;
}

spk_status spk_balance_set_tolerance(spk_balance *balance, double tolerance) {
    if (!handle_begin(balance) || !require_not_negative(&balance->base.why, "tolerance", tolerance)) {
        return SPK_ERROR_ARGUMENT;
    }
    balance->has_tolerance = true;
    balance->given.tolerance = tolerance;
    return SPK_OK;
}

spk_status spk_balance_set_axes(spk_balance *balance, spk_axes axes) {
    if (!handle_begin(balance)) {
        return SPK_ERROR_ARGUMENT;
    }
    if (axes == 0 || axes > all_axes) {
        return FAIL(&balance->base.why, SPK_ERROR_ARGUMENT,
                    "axes must be one or more of SPK_AXIS_X, SPK_AXIS_Y and SPK_AXIS_Z, not %u",
                    (unsigned)axes);
    }
    balance->given.axes = axes;
    return SPK_OK;
}

balance_rule balance_get_rule(const spk_balance *balance, const part *shape) {
    if (!balance) {
        return (balance_rule){0};
    }
    const part_figures *figures = part_get_figures(shape);
    double diagonal = bounds_diagonal(figures->bounds);
    double rounding = 1e-11 * diagonal + 256 * DBL_EPSILON * vec3_length(figures->centroid);
    return (balance_rule){
        .axes = balance->given.axes ? balance->given.axes : all_axes,
        .target = balance->has_point ? balance->given.target : figures->centroid,
        .tolerance = greater(balance->has_tolerance ? balance->given.tolerance : 1e-4 * diagonal, rounding)};
}
