/* What `bench` does with baselines. */
#ifndef HARNESS_REGRESS_SPEED_H
#define HARNESS_REGRESS_SPEED_H

#include "harness/regress/duel.h"
#include "harness/store/recording.h"

#define DEFAULT_THRESHOLD_PERCENT 2.5

#define SPEED_BASELINE_OPTIONS                                                                     \
    BASELINE_OPTIONS,                                                                              \
        {"threshold",                                                                              \
         '\0',                                                                                     \
         OPTION_REAL,                                                                              \
         "PERCENT",                                                                                \
         "the smallest change in time worth reporting (default 2.5)",                              \
         0.1,                                                                                      \
         90},                                                                                      \
        {"max-growth",                                                                             \
         '\0',                                                                                     \
         OPTION_REAL,                                                                              \
         "PERCENT",                                                                                \
         "more code, tables, allocation or instructions than this is a regression (default: 10 "   \
         "for allocation alone)",                                                                  \
         0,                                                                                        \
         1e6},                                                                                     \
        {"callgrind", '\0', OPTION_FLAG, NULL, "compare instruction counts too; needs Valgrind",   \
         0,           0},                                                                          \
        {"self-test", '\0', OPTION_FLAG, NULL, "measure the regression detector on this machine",  \
         0,           0},                                                                          \
    {                                                                                              \
        "trials", '\0', OPTION_INTEGER, "N", "of the self-test (default 100)", 1, 100000           \
    }

double speed_threshold(const arguments *given);

/* False, after printing why, if the options cannot be followed. It costs no time. */
bool speed_options_agree(pm_pool *pool, const arguments *given);

/* Follows --against and --save. False after printing why. */
bool speed_baselines(recording *run, const arguments *given, const session *chosen,
                     const snapshot *current, json_t *record);

#endif
