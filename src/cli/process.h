/* What belongs to the whole process, and so to the tool and never to the library: signals and threads. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include <stdbool.h>

/* The first call of main. From here on a closed pipe or a file size limit is an error, not a signal. */
void process_begin(void);

/* From here on Ctrl-C, SIGTERM and SIGHUP only ask to stop, so that the work is kept and each file is
 * finished. Another one, a second or more after the first, ends the process. */
void process_defer_signals(void);

bool process_is_asked_to_stop(void);

#endif
