/* What a night is to do, worked out from the configuration and the command line. */
#ifndef HARNESS_NIGHTLY_PLAN_H
#define HARNESS_NIGHTLY_PLAN_H

#include "harness/project/project.h"
#include "harness/system/exit_status.h"

#include <jansson.h>

typedef uint32_t job_index;

typedef struct planned_job {
    job_kind kind;
    const char *language;     /* by its name in the store */
    pm_string_list options;   /* of its command */
    pm_string_list comparing; /* further ones, when there is a baseline */
    pm_string_list operands;
} planned_job;

/* Paths are as seen from the folder in which the night was started. */
typedef struct night_plan {
    const char *store;
    const char *report;
    const char *commit;
    double seconds;
    uint32_t kept_nights;
    pm_string_list slurm_options;
    PM_VECTOR(planned_job) jobs; /* all timing first, all fuzzing last */
} night_plan;

/* What overrides the configuration. A text that was not set is NULL. */
typedef struct night_settings {
    const run_settings *shared;
    const char *config_path; /* by default parsemark.conf, if there is one */
    const char *report;
    const char *duration;
    bool is_quick;
} night_settings;

/* False after printing why. */
bool plan_make(pm_pool *pool, const night_settings *settings, night_plan *self);

/* All but the store, in which it is kept. The pool owns it; NULL after printing why. */
json_t *plan_to_json(pm_pool *pool, const night_plan *self);
night_plan plan_from_json(pm_pool *pool, const json_t *kept, const char *store_folder);

#endif
