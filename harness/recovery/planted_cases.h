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

/* clang-format off */
#define PLANTING_OPTIONS                                                                           \
    {"mix", 0, OPTION_TEXT, "NAME", "uniform (the default), or human: as people err", 0, 0},       \
    {"kind", 0, OPTION_TEXT, "KIND",                                                               \
     "plant only these: missing, extra, wrong, swapped, misspelt, bracket, truncated", 0, 0},      \
    {"errors", 0, OPTION_INTEGER, "N", "errors in each file (default: one to three)", 1,           \
     PLANT_MOST_MISTAKES},                                                                         \
    {"max-tokens", 0, OPTION_INTEGER, "N",                                                         \
     "plant in valid excerpts of longer files (default 2000; 0 keeps them whole)", 0, 1e9}
/* clang-format on */

planting_plan planting_plan_default(uint32_t case_count, uint64_t seed);
/* Reads PLANTING_OPTIONS and --seed. False after printing why. */
bool planting_plan_read(pm_pool *pool, const arguments *given, uint32_t case_count,
                        planting_plan *plan);

/* The files under `paths`; with none, the language's corpus and generated programs. */
bool planting_sources(pm_pool *pool, const session *run, pm_string_list paths, uint64_t seed,
                      source_list *sources);

/* Invalid sources are noted as unusable. NULL after printing why. */
case_set *planted_cases(pm_pool *pool, const session *run, const source_list *sources,
                        const planting_plan *plan);

#endif
