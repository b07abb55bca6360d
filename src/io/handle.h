/* The spk_io handle: memory from the host, the message, the warnings and the list of inputs.
 * libsparsepack-io is a library of its own, and cannot reach the core's versions of these. */
#ifndef IO_HANDLE_H
#define IO_HANDLE_H

#include <stdbool.h>
#include <sys/stat.h>

#include "sparsepack/io.h"

/* Of a fixed size, so that reporting an error never allocates. */
typedef struct io_message {
    char text[1024];
} io_message;

/* A growing array of bytes or of items. All zero is empty. A NUL byte always follows the content. */
typedef struct io_buffer {
    char *bytes;
    size_t size, capacity;
} io_buffer;

struct spk_io {
    spk_host host;
    io_message why;
    io_buffer warnings; /* of io_message */
    io_buffer inputs;   /* of struct stat */
};

/* Clears the message at the start of a public call. False for NULL. */
bool io_begin(spk_io *io);

/* True for a pointer that is not NULL; otherwise it sets a message that names the argument. */
bool io_require(spk_io *io, const char *name, const void *pointer);

/* Sets the message as printf would; the arguments may quote the old one. Real numbers go through io/number.h.
 */
__attribute__((format(printf, 2, 3))) void io_set_message(spk_io *io, const char *format, ...);

/* Sets the message and gives the status: return IO_FAIL(io, SPK_ERROR_FILE, "%s is empty", path); */
#define IO_FAIL(io, status, ...) (io_set_message((io), __VA_ARGS__), (spk_status)(status))
#define IO_FAIL_MEMORY(io) IO_FAIL((io), SPK_ERROR_MEMORY, "out of memory")

/* The system's words for an errno value. */
io_message io_describe_errno(int error);

/* Keeps a warning and passes it to the host's log. */
__attribute__((format(printf, 2, 3))) spk_status io_warn(spk_io *io, const char *format, ...);

/* Makes a file an input, and tells whether it is one, by device and inode. */
spk_status io_add_input(spk_io *io, const struct stat *file);
bool io_is_input(const spk_io *io, const struct stat *file);

/* A zeroed array, or NULL with the message set. A count of 0 still gives a block. */
void *io_allocate(spk_io *io, size_t count, size_t size);

/* NULL is allowed. */
void io_release(spk_io *io, void *block);

/* Makes room for `more` bytes after the content. */
spk_status io_buffer_reserve(spk_io *io, io_buffer *buffer, size_t more);

spk_status io_buffer_append(spk_io *io, io_buffer *buffer, const void *bytes, size_t size);

/* Frees the bytes and leaves an empty buffer. */
void io_buffer_clear(spk_io *io, io_buffer *buffer);

/* A buffer seen as an array. */
#define IO_ITEMS(buffer, type) ((type *)(void *)(buffer).bytes)
#define IO_COUNT(buffer, type) ((buffer).size / sizeof(type))

#endif
