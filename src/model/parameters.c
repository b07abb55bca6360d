#include "model/parameters.h"

#include <string.h>

static const struct {
    const char *name;
    double standard, least, most;
} table[PARAMETER_COUNT] = {
    [PARAMETER_VECTOR_BITS] = {"vector_bits", 512, 128, 512},
};

/* PARAMETER_COUNT for an unknown name. */
static size_t find(const char *name) {
    size_t id = 0;
    while (id < PARAMETER_COUNT && strcmp(table[id].name, name) != 0) {
        id++;
    }
    return id;
}

parameters parameters_default(void) {
    parameters all;
    for (size_t id = 0; id < PARAMETER_COUNT; id++) {
        all.value[id] = table[id].standard;
    }
    return all;
}

static spk_status refuse_name(const char *name, message *why) {
    message_set(why, "there is no parameter \"%.40s\"; the names are", name);
    for (size_t id = 0; id < PARAMETER_COUNT; id++) {
        message_set(why, "%s%s %s", why->text, id > 0 ? "," : "", table[id].name);
    }
    return SPK_ERROR_ARGUMENT;
}

spk_status parameters_set(parameters *all, const char *name, double value, message *why) {
    size_t id = find(name);
    if (id == PARAMETER_COUNT) {
        return refuse_name(name, why);
    }
    if (!(value >= table[id].least && value <= table[id].most)) {
        return FAIL(why, SPK_ERROR_ARGUMENT, "%s must be from %s to %s, not %s", name,
                    NUMBER(table[id].least), NUMBER(table[id].most), NUMBER(value));
    }
    all->value[id] = value;
    return SPK_OK;
}

bool parameters_get(const parameters *all, const char *name, double *value) {
    size_t id = find(name);
    if (id < PARAMETER_COUNT) {
        *value = all->value[id];
    }
    return id < PARAMETER_COUNT;
}
