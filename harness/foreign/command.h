/* A program as a parser. */
#ifndef HARNESS_FOREIGN_COMMAND_H
#define HARNESS_FOREIGN_COMMAND_H

#include "parsemark/backend.h"

#define COMMAND_FILE "{}"

typedef struct command_line {
    const char *const *words; /* the program's path and its arguments, ending in NULL */
    bool is_script;           /* a shell runs it, and tells of a signal by its status */
    const char *extension;    /* for a temporary file, with the dot */
    double seconds;
} command_line;

/* Each COMMAND_FILE in the words stands for a file that holds the text; without one, the text is
 * the program's standard input. Status 0 accepts, and a signal or the time limit is PM_CRASHED. */
pm_verdict command_parse(const command_line *self, const pm_request *request, pm_result *result);

#endif
