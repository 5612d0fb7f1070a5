/* Writing the "comparison" that reports/regress/regression_report.h describes. */
#ifndef HARNESS_REGRESS_COMPARISON_H
#define HARNESS_REGRESS_COMPARISON_H

#include "bench/statistics/detector.h"
#include "harness/store/recording.h"

typedef struct comparison {
    pm_pool *pool;
    json_t *whole;
    json_t *regressions;
} comparison;

/* Adds it to the record, with notes on what differs from the baseline besides the code. */
comparison comparison_begin(const recording *run, double smallest_effect, json_t *record);

PM_PRINTF(2) void comparison_note(comparison *self, const char *format, ...);

/* Says that something which the baseline had was not compared, so that the run does not pass. */
PM_PRINTF(2) void comparison_omit(comparison *self, const char *format, ...);

typedef struct comparison_row {
    const char *stage;
    const char *name;
    const char *metric;
    double old;
    double new;
    estimate change;
    const char *verdict;
    bool is_regression;
} comparison_row;

/* Returns the row, which the record owns, for further keys. */
json_t *comparison_add(comparison *self, comparison_row row);

/* Likewise, the row of a timing, and that of code which fails in the way that `how` tells. */
json_t *comparison_add_timing(comparison *self, const char *stage, const char *name,
                              const detection *found);
json_t *comparison_add_broken(comparison *self, const char *stage, const char *name,
                              const char *how);

/* Sets the verdict of the whole. */
void comparison_end(comparison *self);

#endif
