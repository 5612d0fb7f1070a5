/* From a failing input to a finding in the record and the store. */
#ifndef HARNESS_FUZZ_CAMPAIGN_FINDINGS_H
#define HARNESS_FUZZ_CAMPAIGN_FINDINGS_H

#include "harness/fuzz/campaign/kept_finding.h"

typedef struct triage {
    const fuzz_subject *culprit; /* or NULL */
    bool is_repeat;              /* of a finding of this run */
    bool is_unsaved;
} triage;

/* Replays what a search met, blames, groups, stores and minimises it. */
triage findings_take(pm_pool *pool, campaign *self, const fuzz_target *as_run, pm_file input,
                     const char *log);

/* Before the search: replays the stored findings, and the inputs of campaigns that were killed. */
void findings_recheck(pm_pool *pool, campaign *self);

/* After it: marks the stored findings that never failed again as fixed, and fills the rows. */
void findings_conclude(pm_pool *pool, campaign *self);

/* Keeps the examples of allowed differences that a search has seen. */
void findings_add_differences(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                              const launch *search);

#endif
