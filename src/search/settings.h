/* How to search. */
#ifndef SEARCH_SETTINGS_H
#define SEARCH_SETTINGS_H

#include "model/layout.h"
#include "sparsepack/options.h"

typedef struct search_settings {
    uint64_t seed;
    size_t threads; /* 0 for one on each core */
    double effort;  /* infinite where only the time limit ends the search */
    double stop_at; /* infinite for none */
    spk_search method;
    double starts; /* of a multistart; infinite where only the time limit ends it */
    spk_optimizer optimizer;
    const layout *start;   /* with weights and ids; NULL for none */
    bool only_mends_start; /* one round is enough, if it solves the job */
} search_settings;

#endif
