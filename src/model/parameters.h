/* The named numbers that tune a method. docs/optimizers.md explains each. */
#ifndef MODEL_PARAMETERS_H
#define MODEL_PARAMETERS_H

#include <stdbool.h>

#include "base/message.h"

typedef enum parameter_id {
    PARAMETER_VECTOR_BITS,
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
