/* One libFuzzer process. */
#ifndef HARNESS_FUZZ_CAMPAIGN_LAUNCH_H
#define HARNESS_FUZZ_CAMPAIGN_LAUNCH_H

#include "harness/fuzz/campaign/log.h"
#include "harness/fuzz/campaign/slot.h"

typedef struct launch {
    const char *log;
    bool has_started;
    bool has_failed;
    double seconds;
    const char *examples; /* of a search; see OPTION_EXAMPLES */
    const char *suspects; /* see OPTION_SUSPECTS; or NULL */
    uint32_t passed;      /* of a replay: how many inputs came before the one that failed */
} launch;

/* If it fails, the slot holds the input. */
launch launch_search(pm_pool *pool, campaign *self, const fuzz_target *target, double seconds,
                     slot *held);

/* Likewise for seconds of processor time, without symbols, in a program that holds mutants. With
 * mutant 0 none is live, and the new inputs become seeds of the later searches. */
launch launch_mutant(pm_pool *pool, campaign *self, const fuzz_target *target, double seconds,
                     slot *held, uint32_t mutant);

typedef enum replay_purpose {
    REPLAY_TO_REPORT,
    REPLAY_AS_SEARCHED, /* with just the sample of checks that a search makes */
    REPLAY_TO_SHRINK    /* without symbols, which take most of the time, and with little patience */
} replay_purpose;

/* Runs the files in order, until one fails. Their paths are absolute. */
launch launch_replay(pm_pool *pool, campaign *self, const fuzz_target *target, pm_string_list paths,
                     replay_purpose purpose);
launch launch_replay_input(pm_pool *pool, campaign *self, const fuzz_target *target, pm_file input,
                           replay_purpose purpose);

/* Likewise on the surveyor, which writes its counts under the prefix if no file fails. It passes
 * over those for which the time does not suffice. */
launch launch_survey(pm_pool *pool, campaign *self, const fuzz_target *target, pm_string_list paths,
                     const char *profile_prefix, double seconds);

/* Appends to the control file what each input that it lists adds to the earlier ones. */
launch launch_merge(pm_pool *pool, campaign *self, const fuzz_target *target, const char *control,
                    double seconds);

/* From now on, searches of this target pass over the input. */
void launch_skip(pm_pool *pool, const campaign *self, const fuzz_target *target, pm_file input);

#endif
