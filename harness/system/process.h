/* Running other programs, never through a shell. */
#ifndef HARNESS_SYSTEM_PROCESS_H
#define HARNESS_SYSTEM_PROCESS_H

#include "support/text.h"
#include "support/vector.h"

#include <signal.h>

/* For a long job. It gets a process group of its own, so that it hears of an interruption once,
 * from us, and it ends if we are killed. To stop it, we send SIGTERM and a minute later SIGKILL. */
typedef struct process_supervision {
    int log;                           /* a descriptor that receives its output */
    const volatile sig_atomic_t *stop; /* once this is set, it is stopped */
} process_supervision;

typedef struct process_spec {
    pm_string_list words;                   /* the program, looked up in PATH, and its arguments */
    pm_string_list environment;             /* NAME=value, over our own */
    uint32_t timeout_seconds;               /* then it is killed; 0 for none */
    const process_supervision *supervision; /* or NULL */
} process_spec;

typedef struct process_result {
    int exit_code; /* -1 unless it exited */
    int signal;    /* or 0 */
    bool timed_out;
    pm_text output; /* standard output and standard error together, unless they go to a log */
} process_result;

/* Waits for the program, whose standard input is empty. False, with the reason in `output`, if it
 * could not be started. Any thread may call it. */
bool process_run(pm_pool *pool, const process_spec *spec, process_result *result);

/* The program's full path, or NULL. */
const char *process_find(pm_pool *pool, const char *program);

/* A word as a POSIX shell must be given it, for commands that we show. */
const char *shell_quote(pm_pool *pool, const char *word);

#endif
