#include "harness/fuzz/settings.h"

enum {
    /* Within reach of short inputs, and of the usual stack with ASan's large frames. */
    FUZZED_MAX_DEPTH = 1000
};

fuzz_settings fuzz_settings_for(const session *run, const run_settings *shared,
                                const char *command) {
    return (fuzz_settings){.seconds = 60,
                           .max_length = run != NULL ? 4096 : 512,
                           /* A grammar of a few lines can take its analysis to the limits. */
                           .input_timeout = run != NULL ? 5 : 60,
                           .jobs = (uint32_t)shared->jobs,
                           .step_factor = 1,
                           .has_seeds = true,
                           .is_part = true,
                           .max_depth = shared->max_depth > 0 ? (uint32_t)shared->max_depth
                                                              : FUZZED_MAX_DEPTH,
                           .seed = shared->seed,
                           .store = settings_store(shared),
                           .command = command};
}
