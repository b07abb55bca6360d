#include "api/request.h"

struct spk_fill {
    handle base;
    fill_request given;
};

spk_status spk_fill_create(const spk_host *host, spk_fill **fill) {
    return handle_create(host, sizeof **fill, fill);
}

void spk_fill_free(spk_fill *fill) {
    handle_free(fill);
}

const char *spk_fill_message(const spk_fill *fill) {
    return handle_message(fill);
}

static spk_status set_length(spk_fill *fill, const char *name, double length, double *field) {
    if (!require_length(&fill->base.why, name, length)) {
        return SPK_ERROR_ARGUMENT;
    }
    *field = length;
    return SPK_OK;
}

spk_status spk_fill_set_wall(spk_fill *fill, double wall) {
    return handle_begin(fill) ? set_length(fill, "wall", wall, &fill->given.wall) : SPK_ERROR_ARGUMENT;
}

spk_status spk_fill_set_min_radius(spk_fill *fill, double radius) {
    return handle_begin(fill) ? set_length(fill, "min_radius", radius, &fill->given.min_radius)
                              : SPK_ERROR_ARGUMENT;
}

spk_status spk_fill_set_max_radius(spk_fill *fill, double radius) {
    return handle_begin(fill) ? set_length(fill, "max_radius", radius, &fill->given.max_radius)
                              : SPK_ERROR_ARGUMENT;
}

spk_status spk_fill_set_fraction(spk_fill *fill, double fraction) {
    if (!handle_begin(fill)) {
        return SPK_ERROR_ARGUMENT;
    }
    if (!(fraction > 0 && fraction < 1)) {
        return FAIL(&fill->base.why, SPK_ERROR_ARGUMENT, "fraction must be between 0 and 1, not %s",
                    NUMBER(fraction));
    }
    fill->given.fraction = fraction;
    return SPK_OK;
}

spk_status fill_get_request(const spk_fill *fill, fill_request *request, message *why) {
    *request = fill->given;
    if (request->wall == 0) {
        return FAIL(why, SPK_ERROR_ARGUMENT, "fill has no wall: call spk_fill_set_wall");
    }
    if (request->max_radius > 0 && request->min_radius > request->max_radius) {
        return FAIL(why, SPK_ERROR_ARGUMENT, "fill: min_radius %s is above max_radius %s",
                    NUMBER(request->min_radius), NUMBER(request->max_radius));
    }
    return SPK_OK;
}
