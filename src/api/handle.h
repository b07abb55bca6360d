/* What all handles have in common, and the checks of arguments that several of them need. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include <stdbool.h>

#include "base/message.h"

/* The first member of every handle. */
typedef struct handle {
    spk_host host;
    message why;
} handle;

/* Allocates a zeroed handle of `size` bytes. `out_address` points to the caller's handle pointer. */
spk_status handle_create(const spk_host *host, size_t size, void *out_address);

/* Frees the handle's own block; NULL is allowed. */
void handle_free(void *any_handle);

/* The handle's message; "" for NULL. */
const char *handle_message(const void *any_handle);

/* Clears the message at the start of a call. False for NULL. */
bool handle_begin(void *any_handle);

/* Each of these is true for a good argument. For a bad one it sets a message that names it. */
bool require_present(message *why, const char *name, const void *pointer);
bool require_positive(message *why, const char *name, double value);
bool require_not_negative(message *why, const char *name, double value);
/* A length above 0 whose powers stay far from overflow and underflow. */
bool require_length(message *why, const char *name, double value);
bool require_lengths(message *why, const char *name, const double *values, size_t count);
/* `count` numbers, each of either sign, and no larger than a length may be. */
bool require_coordinates(message *why, const char *name, const double *values, size_t count);

/* Copies as much of a size-prefixed struct as the caller's has room for, and keeps the caller's `size`.
 * False if `to` is NULL or its size was not set. */
bool sized_struct_export(void *to, const void *from, size_t from_size);

/* Copies a caller's size-prefixed struct, and zeroes the fields that it is too old to have.
 * False if it is shorter than `least_size`. */
bool sized_struct_import(void *to, size_t to_size, const void *from, size_t least_size);

#endif
