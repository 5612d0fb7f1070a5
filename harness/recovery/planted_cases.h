/* Cases made by planting errors in valid files, as `recovery` and `corpus break` share them. */
#ifndef HARNESS_RECOVERY_PLANTED_CASES_H
#define HARNESS_RECOVERY_PLANTED_CASES_H

#include "corpus/plant/planter.h"
#include "harness/recovery/cases.h"
#include "harness/session/inputs.h"

enum {
    MOST_CASES = 999999,
    DEFAULT_MAX_TOKENS = 2000
};

typedef struct planting_plan {
    plant_settings settings;
    uint32_t case_count;
    uint32_t max_tokens; /* longer files are cut into excerpts; 0 keeps them whole */
    uint64_t seed;
} planting_plan;

extern const char *const planting_mix_names[]; /* by plant_mix */

planting_plan planting_plan_default(uint32_t case_count, uint64_t seed);

/* The files under `paths`; with none, the language's corpus and generated programs. */
bool planting_sources(pm_pool *pool, const session *run, pm_string_list paths, uint64_t seed,
                      source_list *sources);

/* Invalid sources are noted as unusable. NULL after printing why. */
case_set *planted_cases(pm_pool *pool, const session *run, const source_list *sources,
                        const planting_plan *plan);

#endif
