/* Turns the command line into the library's handles. Each function reports its own errors. */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "cli/commands.h"

bool has_extension(const char *path, const char *extension);

/* Reads the first operand into run->job. */
exit_status load_job(invocation *run);

/* Reads the first operand, a mesh, into run->part, and applies --scale. */
exit_status load_part(invocation *run);

/* Makes run->fill, and run->balance if any option asks for it. */
exit_status load_request(invocation *run);

/* Applies the options of the search. */
exit_status apply_search_options(const arguments *parsed, spk_options *options);

/* Whether the command line or the job asks for no summary and no progress bar. */
bool is_quiet(const invocation *run);

#endif
