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

/* The steps of that. The record of a finding as this run first meets it, with its history. */
json_t *findings_first_record(pm_pool *pool, const campaign *self, const sighting *seen,
                              const char *id);
/* If this run already has the finding, counts another sighting and returns true. Otherwise enters
 * the record, if one is given. */
bool findings_enter(campaign *self, const char *id, json_t *finding);
/* With a full disk, the record is the one place left for the input. */
void findings_record_unsaved(pm_pool *pool, campaign *self, const sighting *seen, const char *id);

/* Before the search: replays the stored findings, and the inputs of campaigns that were killed. */
void findings_recheck(pm_pool *pool, campaign *self);

/* After it: marks the stored findings that never failed again as fixed, and fills the rows. */
void findings_conclude(pm_pool *pool, campaign *self);

/* Keeps a back end's first example of a difference that is no finding; and those of a search. */
void findings_add_difference(pm_pool *pool, campaign *self, const char *backend,
                             const char *sentence, pm_file input);
void findings_add_differences(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                              const launch *search);

#endif
