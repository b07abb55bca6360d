#include "api/result.h"

#include "base/memory.h"

spk_status spk_result_create(const spk_host *host, spk_result **result) {
    return handle_create(host, sizeof **result, result);
}

void spk_result_free(spk_result *result) {
    if (result) {
        memory_free(&result->base.host, result->numbers);
    }
    handle_free(result);
}

static spk_status take_layout(spk_result *result, const candidate *found) {
    size_t count = found->voids.count;
    result->numbers = memory_allocate(&result->base.host, count, 4 * sizeof(double));
    if (!result->numbers) {
        return FAIL_MEMORY(&result->base.why);
    }
    for (size_t i = 0; i < count; i++) {
        const ball *one = &found->voids.balls[i];
        vec3_store(&result->numbers[3 * (size_t)one->id], one->center);
        result->numbers[3 * count + one->id] = one->radius;
    }
    result->count = count;
    result->report = found->report;
    return SPK_OK;
}

spk_status result_conclude(spk_result *result, spk_status status, candidate *found) {
    memory_free(&result->base.host, result->numbers);
    result->numbers = NULL;
    result->count = 0;
    result->report = (spk_report){0};
    if (status == SPK_OK) {
        status = take_layout(result, found);
    }
    layout_clear(&result->base.host, &found->voids);
    return status;
}

spk_status spk_result_cancel(spk_result *result) {
    if (!result) {
        return SPK_ERROR_ARGUMENT;
    }
    result->is_cancelled = true;
    return SPK_OK;
}

const char *spk_result_message(const spk_result *result) {
    return handle_message(result);
}

spk_outcome spk_result_outcome(const spk_result *result) {
    return result ? result->report.outcome : SPK_NO_LAYOUT;
}

double spk_result_clearance(const spk_result *result) {
    return spk_result_outcome(result) == SPK_NO_LAYOUT ? NAN : result->report.clearance;
}

spk_status spk_result_get_report(const spk_result *result, spk_report *report) {
    return result && sized_struct_export(report, &result->report, sizeof *report) ? SPK_OK
                                                                                  : SPK_ERROR_ARGUMENT;
}

size_t spk_result_count(const spk_result *result) {
    return result ? result->count : 0;
}

const double *spk_result_centers(const spk_result *result) {
    return result ? result->numbers : NULL;
}

const double *spk_result_radii(const spk_result *result) {
    return result && result->numbers ? result->numbers + 3 * result->count : NULL;
}
