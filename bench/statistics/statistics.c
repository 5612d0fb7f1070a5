/* Intervals that assume no distribution. A median's lies between the two order statistics that the
 * binomial distribution gives, which inverts the sign test. Any other statistic gets the percentile
 * bootstrap: Efron and Tibshirani, "An Introduction to the Bootstrap", 1993. */
#include "bench/statistics/statistics.h"

#include "support/random.h"

#include <assert.h>
#include <math.h>

/* What each end of a 95% interval may miss. */
static const double TAIL = 0.025;

static int compare_samples(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void stats_sort(double *samples, size_t count) {
    if (count > 1) {
        qsort(samples, count, sizeof *samples, compare_samples);
    }
}

double stats_percentile(const double *sorted, size_t count, double share) {
    assert(share >= 0 && share <= 1);
    if (count == 0) {
        return NAN;
    }
    const double rank = share * (double)(count - 1);
    const size_t below = (size_t)rank;
    if (below + 1 >= count) {
        return sorted[count - 1];
    }
    /* In two statements, which keeps a fused multiply-add from changing the last digit. */
    const double step = (sorted[below + 1] - sorted[below]) * (rank - (double)below);
    return sorted[below] + step;
}

/* The largest k with P(Binomial(count, 1/2) <= k) <= tail, or 0: the median lies below the sample
 * of that rank, counted from 0, with just that probability. */
static size_t lowest_rank(size_t count, double tail) {
    double log_mass = -(double)count * log(2); /* 2^-count itself would underflow */
    double cumulative = exp(log_mass);
    size_t rank = 0;
    for (;; rank++) {
        log_mass += log((double)(count - rank) / (double)(rank + 1));
        cumulative += exp(log_mass);
        if (cumulative > tail) {
            return rank;
        }
    }
}

estimate stats_median(pm_pool *pool, const double *samples, size_t count) {
    return stats_median_within(pool, samples, count, TAIL);
}

estimate stats_median_within(pm_pool *pool, const double *samples, size_t count, double tail) {
    if (count == 0) {
        return (estimate){NAN, NAN, NAN};
    }
    pm_pool *scratch = pm_pool_child(pool);
    double *sorted = pm_pool_copy(scratch, samples, count, sizeof *samples);
    stats_sort(sorted, count);
    const size_t rank = lowest_rank(count, tail);
    assert(2 * rank < count);
    const estimate median = {stats_percentile(sorted, count, 0.5), sorted[rank],
                             sorted[count - 1 - rank]};
    pm_pool_delete(scratch);
    return median;
}

estimate stats_paired_ratio(pm_pool *pool, const double *numerators, const double *denominators,
                            size_t count) {
    pm_pool *scratch = pm_pool_child(pool);
    double *ratios = PM_NEW_ARRAY(scratch, double, count);
    for (size_t i = 0; i < count; i++) {
        ratios[i] = numerators[i] / denominators[i];
    }
    const estimate median = stats_median(scratch, ratios, count);
    pm_pool_delete(scratch);
    return median;
}

estimate stats_bootstrap(pm_pool *pool, uint32_t unit_count, uint64_t seed,
                         stats_statistic *statistic, const void *context) {
    if (unit_count == 0) {
        return (estimate){NAN, NAN, NAN};
    }
    pm_pool *scratch = pm_pool_child(pool);
    uint32_t *picks = PM_NEW_ARRAY(scratch, uint32_t, unit_count);
    for (uint32_t i = 0; i < unit_count; i++) {
        picks[i] = i;
    }
    const double value = statistic(context, picks, unit_count);

    double *resampled = PM_NEW_ARRAY(scratch, double, STATS_RESAMPLES);
    size_t kept = 0;
    pm_random random = pm_random_new(seed, 0);
    for (uint32_t round = 0; round < STATS_RESAMPLES && unit_count > 1; round++) {
        for (uint32_t i = 0; i < unit_count; i++) {
            picks[i] = pm_random_below(&random, unit_count);
        }
        resampled[kept] = statistic(context, picks, unit_count);
        kept += isnan(resampled[kept]) ? 0 : 1;
    }
    stats_sort(resampled, kept);
    const estimate result = {value, stats_percentile(resampled, kept, TAIL),
                             stats_percentile(resampled, kept, 1 - TAIL)};
    pm_pool_delete(scratch);
    return result;
}

typedef struct clusters {
    const double *numerators;
    const double *denominators;
} clusters;

static double rate_of_clusters(const void *context, const uint32_t *picks, uint32_t count) {
    const clusters *all = context;
    double numerator = 0;
    double denominator = 0;
    for (uint32_t i = 0; i < count; i++) {
        numerator += all->numerators[picks[i]];
        denominator += all->denominators[picks[i]];
    }
    return denominator == 0 ? NAN : numerator / denominator;
}

estimate stats_bootstrap_rate(pm_pool *pool, const double *numerators, const double *denominators,
                              uint32_t cluster_count, uint64_t seed) {
    const clusters all = {numerators, denominators};
    return stats_bootstrap(pool, cluster_count, seed, rate_of_clusters, &all);
}
