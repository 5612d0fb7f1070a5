/* A finding's identity, its record and its folder. */
#ifndef HARNESS_FUZZ_CAMPAIGN_KEPT_FINDING_H
#define HARNESS_FUZZ_CAMPAIGN_KEPT_FINDING_H

#include "harness/fuzz/campaign/launch.h"

/* An input that failed, and what is known of that so far. */
typedef struct sighting {
    fuzz_target as_run; /* with the subjects that it had */
    pm_file input;
    const char *log;
    fuzz_failure failure;
    const fuzz_subject *culprit; /* or NULL */
    bool repeats;
    bool is_minimal;
} sighting;

sighting sighting_of(pm_pool *pool, const campaign *self, const fuzz_target *as_run, pm_file input,
                     const char *log);
/* `KIND-HASH`; the same for sightings that count as one finding. */
const char *sighting_id(pm_pool *pool, const sighting *seen);

/* The record of a finding whose input is in this file. */
json_t *sighting_to_json(pm_pool *pool, const campaign *self, const sighting *seen,
                         const char *input_path);
/* What else decides whether an input fails, as one text. */
const char *finding_setting(pm_pool *pool, const campaign *self);

/* The parser of this run whose deviation a stored finding is, or NULL. */
const fuzz_subject *finding_deviant(const campaign *self, const json_t *stored);
/* Whether this run looks for a deviation of its direction. */
bool finding_can_be_examined(const campaign *self, const json_t *stored);

/* Writes the finding's folder. False after printing why. */
bool finding_store(pm_pool *pool, const campaign *self, const json_t *finding,
                   const sighting *seen);
bool finding_store_record(pm_pool *pool, const campaign *self, const json_t *finding);
/* The stored record, which the pool owns; or NULL. */
json_t *finding_load(pm_pool *pool, const campaign *self, const char *id);
const char *finding_file(pm_pool *pool, const campaign *self, const char *id, const char *name);
pm_string_list finding_stored_ids(pm_pool *pool, const campaign *self);

#endif
