/* What a solve reads of the options. */
#ifndef API_OPTIONS_H
#define API_OPTIONS_H

#include "api/handle.h"
#include "model/parameters.h"
#include "search/settings.h"

/* The options with their defaults filled in. The pointers are borrowed from the handle. */
typedef struct resolved_options {
    search_settings search; /* without its start */
    bool has_search;        /* the method was chosen by name */
    parameters parameters;
    double time_limit; /* infinite for none */
    spk_progress_callback progress;
    void *progress_user;
    const double *start_centers, *start_radii;
    size_t start_count;
} resolved_options;

/* `options` may be NULL. */
resolved_options options_resolve(const spk_options *options);

#endif
