/* What a campaign is to fuzz, and how. Throughout harness/fuzz, a NULL session means the readers.
 */
#ifndef HARNESS_FUZZ_SETTINGS_H
#define HARNESS_FUZZ_SETTINGS_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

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

/* The defaults, and what follows from the settings that commands share. */
fuzz_settings fuzz_settings_for(const session *run, const run_settings *shared,
                                const char *command);

#endif
