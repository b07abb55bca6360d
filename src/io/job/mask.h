/* Keeps real numbers away from jansson. It converts them by localeconv, whose answer all threads share, and
 * aborts when a thread with a decimal comma changes that answer under it. So it parses a copy of the text in
 * which each real is "0e0" padded to the same length, and the true values are then put into its tree. */
#ifndef IO_JOB_MASK_H
#define IO_JOB_MASK_H

#include <jansson.h>
#include <stdbool.h>

/* Fills a word that starts as a number does, but is none. */
#define IO_MASK_MALFORMED '?'

/* Masks the reals of a NUL-terminated text, and the integers that are too large for jansson. */
void io_mask_reals(char *text);

/* Gives the reals in `value` their true values, from the unmasked text at *cursor, and moves that on.
 * False at a number that is too large for a double, with *cursor on it. */
bool io_unmask_reals(json_t *value, const char **cursor);

/* Whether a character can be part of a number, or of a mistyped one such as 1.2mm. */
bool io_is_word_character(char character);

#endif
