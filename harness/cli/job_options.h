/* Options of a job that several commands take, and the typed settings that they make. */
#ifndef HARNESS_CLI_JOB_OPTIONS_H
#define HARNESS_CLI_JOB_OPTIONS_H

#include "harness/cli/command.h"
#include "harness/fuzz/fuzz.h"
#include "harness/recovery/planted_cases.h"
#include "harness/store/recording.h"

/* clang-format off */
#define MAX_ERRORS_OPTION                                                                          \
    {"max-errors", 0, OPTION_INTEGER, "N", "errors to show for one file (default 100; 0 for all)", \
     0, UINT32_MAX}

#define BASELINE_OPTIONS                                                                           \
    {"save", 0, OPTION_TEXT, "NAME", "keep this run as a baseline", 0, 0},                         \
    {"against", 0, OPTION_TEXT, "NAME", "compare with a baseline; worse is exit status 1", 0, 0},  \
    {"allow-missing", 0, OPTION_FLAG, NULL,                                                        \
     "pass although something that the baseline had was not compared", 0, 0},                      \
    {"baselines", 0, OPTION_TEXT, "DIR", "the store to take it from (default: --store)", 0, 0},    \
    {"markdown", 0, OPTION_TEXT, "FILE", "also write the comparison for a pull request", 0, 0}

#define PLANTING_OPTIONS                                                                           \
    {"mix", 0, OPTION_TEXT, "NAME", "uniform (the default), or human: as people err", 0, 0},       \
    {"kind", 0, OPTION_TEXT, "KIND",                                                               \
     "plant only these: missing, extra, wrong, swapped, misspelt, bracket, truncated", 0, 0},      \
    {"errors", 0, OPTION_INTEGER, "N", "errors in each file (default: one to three)", 1,           \
     PLANT_MOST_MISTAKES},                                                                         \
    {"max-tokens", 0, OPTION_INTEGER, "N",                                                         \
     "plant in valid excerpts of longer files (default 2000; 0 keeps them whole)", 0, 1e9}
/* clang-format on */

baseline_settings baseline_settings_read(const arguments *given);

/* --threshold, as a fraction. */
double speed_threshold(const arguments *given);

/* Reads PLANTING_OPTIONS and --seed. False after printing why. */
bool planting_plan_read(pm_pool *pool, const arguments *given, uint32_t case_count,
                        planting_plan *plan);

/* The defaults, with the command that reproduces a finding. A NULL session means the readers. */
fuzz_settings fuzz_settings_read(pm_pool *pool, const session *run, const arguments *given);

#endif
