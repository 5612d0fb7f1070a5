/* What `bench` does with baselines. */
#ifndef HARNESS_REGRESS_SPEED_H
#define HARNESS_REGRESS_SPEED_H

#include "harness/regress/paired_benchmark.h"
#include "harness/store/recording.h"

#define DEFAULT_THRESHOLD_PERCENT 2.5

/* Changes are fractions of the baseline's figure. */
typedef struct speed_limits {
    double threshold;  /* the smallest change in time worth reporting */
    double max_growth; /* of sizes and counts; NAN limits allocation alone */
    bool counts_instructions;
} speed_limits;

/* Follows --against and --save. False after printing why. */
bool speed_baselines(recording *run, speed_limits limits, const session *chosen,
                     const snapshot *current, json_t *record);

#endif
