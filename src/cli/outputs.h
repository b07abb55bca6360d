/* The files that -o and --voids name. */
#ifndef CLI_OUTPUTS_H
#define CLI_OUTPUTS_H

#include "cli/commands.h"

/* Refuses, before any long work, what could not be written afterwards. All inputs must be known by then. */
exit_status outputs_check(const invocation *run);

/* Whether there are any, and whether one of them is standard output. */
bool outputs_are_named(const invocation *run);
bool outputs_use_standard_output(const invocation *run);

/* Writes run->result, JSON first, and goes on after a failure. `verdict` is as in spk_io_write_result.
 * Gives the status of the command. Unless `is_accepted`, that is not EXIT_OK, and nothing printable is
 * written. */
exit_status outputs_write(const invocation *run, const spk_domain *domain, const spk_verdict *verdict,
                          bool is_accepted);

#endif
