/* Summaries of samples, with 95% intervals. Of no samples at all, every figure is NAN. */
#ifndef BENCH_STATISTICS_STATISTICS_H
#define BENCH_STATISTICS_STATISTICS_H

#include "support/pool.h"

typedef struct estimate {
    double value;
    double low;
    double high;
} estimate;

enum {
    STATS_LEAST_SAMPLES = 6, /* below this, no interval for a median reaches 95% */
    STATS_RESAMPLES = 2000
};

void stats_sort(double *samples, size_t count);

/* Interpolates between the two nearest samples (Hyndman and Fan's type 7); `share` is 0 to 1. */
double stats_percentile(const double *sorted, size_t count, double share);

/* The interval lies between two order statistics, so it assumes nothing about the distribution.
 * With too few samples it is their whole range. */
estimate stats_median(pm_pool *pool, const double *samples, size_t count);

/* The same, with an interval that misses at each end with a chance of at most `tail`. */
estimate stats_median_within(pm_pool *pool, const double *samples, size_t count, double tail);

/* The median of numerators[i] / denominators[i]: what disturbs both of a pair cancels out. */
estimate stats_paired_ratio(pm_pool *pool, const double *numerators, const double *denominators,
                            size_t count);

/* A figure computed from the units that `picks` names, with repeats; NAN where it has no value. */
typedef double stats_statistic(const void *context, const uint32_t *picks, uint32_t count);

/* The statistic of all units, with a percentile bootstrap interval. One seed and count always draw
 * the same resamples, on any machine. A single unit has no interval. */
estimate stats_bootstrap(pm_pool *pool, uint32_t unit_count, uint64_t seed,
                         stats_statistic *statistic, const void *context);

/* Bootstraps sum(numerators) / sum(denominators): a rate over cases that come in clusters. */
estimate stats_bootstrap_rate(pm_pool *pool, const double *numerators, const double *denominators,
                              uint32_t cluster_count, uint64_t seed);

#endif
