/* Parsing in a copy of this process, for a parser that calls exit or keeps state. */
#ifndef HARNESS_FOREIGN_ISOLATION_H
#define HARNESS_FOREIGN_ISOLATION_H

#include "parsemark/backend.h"

/* What an instrumented plug-in offers, so that its coverage outlives the copy. */
typedef struct plugin_coverage {
    char *counters; /* libFuzzer's, or NULL */
    char *counters_end;
    int (*write_profile)(void); /* llvm-cov's, or NULL */
} plugin_coverage;

typedef struct isolation {
    double seconds;                  /* or 0, for no limit */
    const plugin_coverage *coverage; /* or NULL */
    int crash_log;                   /* a descriptor for what a crashing parser printed, or 0 */
    /* Set by isolated_parse. */
    bool has_exited;
    int exit_status;
} isolation;

/* The copy starts from the parser's present state and leaves no trace in it. A call of exit is a
 * rejection. If a rejection comes without errors, they are read from what the parser printed. */
pm_verdict isolated_parse(isolation *self, const pm_backend *backend, const pm_request *request,
                          pm_result *result);

#endif
