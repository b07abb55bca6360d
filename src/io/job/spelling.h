/* Help with a mistyped word. Lists of words end with NULL. */
#ifndef IO_JOB_SPELLING_H
#define IO_JOB_SPELLING_H

#include "io/handle.h"

/* The first of `words` that takes the fewest edits to reach, for its length. */
const char *io_nearest_word(const char *typed, const char *const *words);

/* The words with commas between them. */
io_message io_list_words(const char *const *words);

#endif
