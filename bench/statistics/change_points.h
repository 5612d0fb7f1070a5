/* Steps and slow drift in a series, oldest first. docs/regressions.md has the method. */
#ifndef BENCH_STATISTICS_CHANGE_POINTS_H
#define BENCH_STATISTICS_CHANGE_POINTS_H

#include "support/vector.h"

typedef enum change_kind {
    CHANGE_STEP,
    CHANGE_DRIFT
} change_kind;

typedef struct change_point {
    change_kind kind;
    uint32_t from; /* points: the last before a step, or the first of a drift */
    uint32_t to;   /* the first after a step, or the last of a drift */
    double before; /* the levels there */
    double after;
} change_point;

typedef PM_VECTOR(change_point) change_point_list;

/* A change counts from absolute + relative * |the level before|. */
typedef struct change_threshold {
    double absolute;
    double relative;
} change_threshold;

/* For positive measurements, such as speeds. A `smallest_effect` of 0.025 is 2.5%. */
change_point_list change_points_noisy(pm_pool *pool, const double *measured, uint32_t count,
                                      double smallest_effect);

/* For values without noise: one move by the threshold is a step, and several are a drift. */
change_point_list change_points_exact(pm_pool *pool, const double *values, uint32_t count,
                                      change_threshold least);

#endif
