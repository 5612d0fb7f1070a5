/* A parser in a child process: waiting for it, and reading its verdict from what it printed.
 *
 * This folder needs the C library alone, since fuzzers and generated plug-ins are built from it. */
#ifndef HARNESS_FOREIGN_CHILD_H
#define HARNESS_FOREIGN_CHILD_H

#include "parsemark/backend.h"

#include <sys/types.h>

/* How the message of a PM_CRASHED begins if the time ran out. */
#define CHILD_HANGS "did not end within"

enum {
    CHILD_OUTPUT_BYTES = 1 << 18
};

typedef struct child_end {
    int status; /* as waitpid gives it */
    bool timed_out;
    char *output; /* its beginning; the caller frees it. NULL if memory ran out */
} child_end;

/* In the child: gives it a process group of its own, which ends with us, and these streams. */
bool child_prepare(int input, int output);

/* Reads `output` and closes it. After so many seconds, unless 0, the child's group is killed. */
child_end child_wait(pid_t child, int output, double seconds);

/* What a signal means, as the predicate of a sentence. */
const char *child_signal_meaning(int number);

/* Replaces the result by this one message, and returns PM_CRASHED. */
__attribute__((format(printf, 2, 3))) pm_verdict child_crashed(pm_result *result,
                                                               const char *format, ...);

/* Adds an error for each line of the form `file:line[:column]: message` or, if there is none, for
 * each that says `line N`. Failing that, the first line is one error, at no known place. */
void child_read_errors(const char *output, const pm_request *request, pm_result *result);

#endif
