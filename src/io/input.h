/* Reading a whole file. */
#ifndef IO_INPUT_H
#define IO_INPUT_H

#include "io/handle.h"

/* Reads a file or a pipe into the empty `content`, and makes it an input of `io`. More than `limit` bytes
 * give SPK_ERROR_LIMIT. The caller clears `content`, after a failure too. */
spk_status io_read_file(spk_io *io, const char *path, size_t limit, io_buffer *content);

/* The error for a file of more than `limit` bytes. */
spk_status io_refuse_size(spk_io *io, const char *path, size_t limit);

#endif
