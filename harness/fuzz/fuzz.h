/* A fuzzing campaign, as `fuzz` and `compare` run it. docs/fuzzing.md describes the record. */
#ifndef HARNESS_FUZZ_FUZZ_H
#define HARNESS_FUZZ_FUZZ_H

#include "harness/fuzz/settings.h"

#include <jansson.h>

/* The record that `fuzz --json` prints, which the pool owns. A target that could not run has an
 * "error" in it. NULL, after printing why, if there is no fuzzer at all. The session's scanner and
 * referee are loaded. */
json_t *fuzz_run(pm_pool *pool, const session *run, fuzz_settings settings);

/* Gives each target this file, or each in this folder, and returns a record likewise. Findings have
 * the fuzzer's "output", and nothing is stored. */
json_t *fuzz_replay(pm_pool *pool, const session *run, fuzz_settings settings, const char *input);

/* The summary of a finding that no guard within a process survives, such as a hang; or NULL. */
const char *fuzz_fatal_finding(const json_t *record, const char *target);

/* Prints why each target that could not run did not. */
void fuzz_say_errors(pm_pool *pool, const json_t *record);

/* A target that did not run outweighs a finding. */
exit_status fuzz_status(const json_t *record);

#endif
