#include "search/fill.h"

spk_status fill_with_voids(const scene *world, const search_settings *settings, const fill_request *request,
                           candidate *best, message *why) {
    (void)world, (void)settings, (void)request, (void)best;
    return FAIL(why, SPK_ERROR_UNSUPPORTED, "hollowing by wall thickness is not implemented");
}
