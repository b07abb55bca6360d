/* Text as people save it. */
#ifndef IO_TEXT_H
#define IO_TEXT_H

#include "io/handle.h"

/* Turns a file's bytes into NUL-terminated text with LF line ends and no byte-order mark. UTF-16 and UTF-32,
 * marked or not, become UTF-8; other bytes stay. Padding with NUL or Ctrl-Z at the end is dropped, and any
 * other NUL is an error, whose message starts with `name`. */
spk_status io_decode_text(spk_io *io, const char *name, io_buffer *content);

/* Whether `text` starts with `word`, or is `word`, in any case of the ASCII letters. */
bool io_starts_with(const char *text, const char *word);
bool io_is_word(const char *text, const char *word);

/* Whether a path ends in `extension`, such as ".stl", in any letter case. */
bool io_has_extension(const char *path, const char *extension);

#endif
