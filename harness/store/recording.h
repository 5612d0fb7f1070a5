/* Putting a command's run into the store, with what it was made with. */
#ifndef HARNESS_STORE_RECORDING_H
#define HARNESS_STORE_RECORDING_H

#include "harness/session/session.h"
#include "harness/store/stores.h"

/* The machine, toolchain and night of a run that is made now, and the commit that the folder is at.
 * PARSEMARK_NIGHT, PARSEMARK_COMMIT and PARSEMARK_MACHINE set those fields. */
stored_run run_describe(pm_pool *pool, const char *kind, const char *folder);

/* Each text may be NULL. */
typedef struct baseline_settings {
    const char *save;    /* the name to keep this run under */
    const char *against; /* the name of the baseline to compare with */
    const char *store;   /* that holds it, if not the run's own */
    const char *markdown_path;
    bool allows_missing; /* what the baseline had may go without being compared */
} baseline_settings;

/* What --against names. */
typedef struct reference {
    stored_baseline baseline;
    const json_t *record;
    pm_file_list files;
} reference;

typedef struct recording {
    pm_pool *pool;
    store *results; /* NULL if the run cannot be kept, and need not be */
    stored_run run;
    run_contents contents;
    const reference *against; /* or NULL */
    const char *markdown_path;
    bool allows_missing;
} recording;

/* Call it before the work, so that a store or a baseline that cannot be used costs no time.
 * `run` is NULL for work on no language. False after
 * printing why. */
bool recording_begin(pm_pool *pool, const run_settings *settings, baseline_settings baselines,
                     const char *kind, const session *run, recording *self);

/* Stores the run. Returns its status, which the record's comparison may make worse; or, after
 * printing why, EXIT_COULD_NOT_RUN. */
exit_status recording_finish(recording *self, const json_t *record, exit_status status);

#endif
