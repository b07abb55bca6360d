#include "api/handle.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* Inertia is a fifth power of length, and its square must still be a double. */
static const double least_length = 1e-20;
static const double greatest_length = 1e20;

static bool import_host(spk_host *own, const spk_host *given) {
    *own = (spk_host){.size = sizeof *own};
    return !given || (sized_struct_import(own, sizeof *own, given, offsetof(spk_host, log)) &&
                      !own->allocate == !own->release);
}

spk_status handle_create(const spk_host *host, size_t size, void *out_address) {
    if (!out_address) {
        return SPK_ERROR_ARGUMENT;
    }
    spk_host own;
    bool is_valid = import_host(&own, host);
    void *created = is_valid ? memory_allocate(&own, 1, size) : NULL;
    memcpy(out_address, &created, sizeof created);
    if (!created) {
        return is_valid ? SPK_ERROR_MEMORY : SPK_ERROR_ARGUMENT;
    }
    ((handle *)created)->host = own;
    return SPK_OK;
}

void handle_free(void *any_handle) {
    if (any_handle) {
        spk_host host = ((handle *)any_handle)->host;
        memory_free(&host, any_handle);
    }
}

const char *handle_message(const void *any_handle) {
    return any_handle ? ((const handle *)any_handle)->why.text : "";
}

bool handle_begin(void *any_handle) {
    if (any_handle) {
        ((handle *)any_handle)->why.text[0] = '\0';
    }
    return any_handle != NULL;
}

bool require_present(message *why, const char *name, const void *pointer) {
    if (!pointer) {
        message_set(why, "%s is NULL", name);
    }
    return pointer != NULL;
}

static bool require(message *why, bool holds, const char *name, const char *demand, double value) {
    if (!holds) {
        message_set(why, "%s must be %s, not %s", name, demand, NUMBER(value));
    }
    return holds;
}

bool require_positive(message *why, const char *name, double value) {
    return require(why, isfinite(value) && value > 0, name, "a finite number above 0", value);
}

bool require_not_negative(message *why, const char *name, double value) {
    return require(why, isfinite(value) && value >= 0, name, "a finite number, 0 or more", value);
}

bool require_length(message *why, const char *name, double value) {
    return require_positive(why, name, value) &&
           require(why, value >= least_length && value <= greatest_length, name, "from 1e-20 to 1e20", value);
}

bool require_lengths(message *why, const char *name, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!require_length(why, name, values[i])) {
            message element;
            message_set(&element, "%s[%zu]", name, i);
            return require_length(why, element.text, values[i]);
        }
    }
    return true;
}

bool require_coordinates(message *why, const char *name, const double *values, size_t count) {
    if (!require_present(why, name, values)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i]) <= greatest_length)) {
            message_set(why, "%s[%zu] must be a finite number from -1e20 to 1e20, not %s", name, i,
                        NUMBER(values[i]));
            return false;
        }
    }
    return true;
}

static size_t stated_size(const void *sized_struct) {
    uint32_t size = 0;
    memcpy(&size, sized_struct, sizeof size);
    return size;
}

bool sized_struct_export(void *to, const void *from, size_t from_size) {
    const size_t prefix = sizeof(uint32_t);
    if (!to || stated_size(to) <= prefix) {
        return false;
    }
    size_t shared = stated_size(to) < from_size ? stated_size(to) : from_size;
    memcpy((char *)to + prefix, (const char *)from + prefix, shared - prefix);
    return true;
}

bool sized_struct_import(void *to, size_t to_size, const void *from, size_t least_size) {
    size_t size = stated_size(from);
    if (size < least_size) {
        return false;
    }
    memset(to, 0, to_size);
    memcpy(to, from, size < to_size ? size : to_size);
    return true;
}
