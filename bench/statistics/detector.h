/* Deciding from paired timings whether code got slower. docs/regressions.md has the method. */
#ifndef BENCH_STATISTICS_DETECTOR_H
#define BENCH_STATISTICS_DETECTOR_H

#include "bench/statistics/statistics.h"
#include "support/vector.h"

typedef enum speed_verdict {
    SPEED_UNCHANGED,
    SPEED_FASTER,
    SPEED_SLOWER,
    SPEED_TOO_NOISY,
    SPEED_FAILED /* the sampler gave up */
} speed_verdict;

typedef struct timed_pair {
    double old_seconds;
    double new_seconds;
} timed_pair;

typedef PM_VECTOR(timed_pair) timed_pair_list;

/* Takes `count` independent pairs; false if it cannot. */
typedef bool pair_sampler(void *context, timed_pair *pairs, uint32_t count);

typedef struct detector {
    double smallest_effect; /* 0.025 is 2.5% */
    uint32_t family;        /* the benchmarks that share the 5% chance of a false result */
    pair_sampler *sample;
    void *context;
} detector;

typedef struct detection {
    speed_verdict verdict;
    estimate change; /* new time / old time - 1, with the corrected interval */
    timed_pair_list pairs;
    bool is_rerun;
} detection;

/* Samples until the interval decides, or the limit is reached. */
detection detector_measure(pm_pool *pool, const detector *self);

/* A first verdict of faster or slower stands only if measuring anew gives it again. */
detection detector_confirm(pm_pool *pool, const detector *self, detection first);

/* The first look alone, for code that is known to be the same. */
detection detector_glance(pm_pool *pool, const detector *self);

#endif
