/* The named numbers that tune a method. docs/optimizers.md explains each. */
#ifndef MODEL_PARAMETERS_H
#define MODEL_PARAMETERS_H

#include <stdbool.h>

#include "base/message.h"

typedef enum parameter_id {
    PARAMETER_VECTOR_BITS,
    PARAMETER_START_ATTEMPTS,
    PARAMETER_NONSMOOTH_START_ATTEMPTS,
    PARAMETER_CUBE_HALF_EDGE,
    PARAMETER_FULL_MODEL_VOIDS,
    PARAMETER_PENALTY_PAIRS,
    PARAMETER_PENALTY_OBSTACLES,
    PARAMETER_PENALTY_BODIES,
    PARAMETER_PENALTY_BALANCE,
    PARAMETER_PENALTY_BOUNDS,
    PARAMETER_RALG_ALPHA,
    PARAMETER_RALG_FIRST_STEP,
    PARAMETER_RALG_STEP_SHRINK,
    PARAMETER_RALG_STEP_GROWTH,
    PARAMETER_RALG_STEPS_PER_GROWTH,
    PARAMETER_COUNT
} parameter_id;

typedef struct parameters {
    double value[PARAMETER_COUNT];
} parameters;

parameters parameters_default(void);

/* Refuses an unknown name and a value out of range. */
spk_status parameters_set(parameters *all, const char *name, double value, message *why);

/* False for an unknown name. */
bool parameters_get(const parameters *all, const char *name, double *value);

#endif
