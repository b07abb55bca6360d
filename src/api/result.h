/* How a solve fills its result. */
#ifndef API_RESULT_H
#define API_RESULT_H

#include <stdatomic.h>

#include "api/handle.h"
#include "search/candidate.h"

struct spk_result {
    handle base;
    atomic_bool is_cancelled;
    spk_report report;
    size_t count;
    double *numbers; /* the centres, then the radii */
};

/* Ends a call: takes the layout of `found` if `status` is SPK_OK, and holds none otherwise. It clears `found`
 * either way, and gives the call's status. */
spk_status result_conclude(spk_result *result, spk_status status, candidate *found);

#endif
