/* A fuzzing campaign, as `fuzz` and `compare` run it. docs/fuzzing.md describes the record. */
#ifndef HARNESS_FUZZ_FUZZ_H
#define HARNESS_FUZZ_FUZZ_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

typedef enum fuzz_instrument {
    FUZZ_ADDRESS, /* AddressSanitizer with its leak checker, and UndefinedBehaviorSanitizer */
    FUZZ_MEMORY,
    FUZZ_COVERAGE /* for llvm-cov, and not for a search */
} fuzz_instrument;

/* LANG for parsemark's own readers. */
#define FUZZ_READERS "readers"

typedef struct fuzz_settings {
    double seconds;         /* of elapsed time, for all targets together */
    uint32_t max_length;    /* of an input */
    uint32_t input_timeout; /* seconds, after which one input counts as a hang */
    uint32_t max_depth;
    uint32_t step_factor; /* multiplies the bounds on steps */
    uint32_t jobs;
    uint64_t seed;
    fuzz_instrument sanitizer;
    bool has_seeds;
    bool is_bytes_only;
    bool measures_coverage;
    bool is_part; /* of a larger job: a small corpus is not merged, and Ctrl-C ends the process */
    const char *source; /* parsemark's own source tree, for the readers; or NULL */
    const char *store;
    pm_string_list targets;    /* by name; all, if there are none */
    pm_string_list without;    /* back ends to leave out of the joint targets, by name */
    source_list seeds;         /* besides the corpus and generated programs */
    pm_string_list seed_paths; /* instead, for the readers */
    const char *command;       /* for a shell: `fuzz` on the same session, from any folder */
} fuzz_settings;

/* The defaults, and what follows from the settings that commands share. Here and below, a NULL
 * session means the readers. */
fuzz_settings fuzz_settings_for(const session *run, const run_settings *shared,
                                const char *command);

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
