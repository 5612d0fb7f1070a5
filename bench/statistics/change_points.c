/* Steps and drifts in a series. A noisy series is taken as logarithms, cleared of outliers by a
 * running median, and cut into level and sloping segments so that the squared error plus a penalty
 * for each segment is least. A jump between segments is a step, and a slope is a drift. The cuts
 * come from optimal partitioning: Jackson et al., "An algorithm for optimal partitioning of data on
 * an interval", 2005. */
#include "bench/statistics/change_points.h"

#include "bench/statistics/statistics.h"

#include <assert.h>
#include <math.h>

enum {
    SHORTEST_LEVEL = 3, /* so that one or two odd nights are not a change */
    SHORTEST_SLOPE = 12,
    OUTLIER_REACH = 4,    /* an excursion of up to so many runs is an outlier */
    MOST_CUTS_TRIED = 250 /* a longer series is cut on a grid first */
};

static const double LEAST_NOISE = 0.002;
static const double LEAST_SIGMAS = 4.5; /* standard errors that a change must reach */

typedef struct sums {
    double y;
    double xy;
    double yy;
} sums;

/* The line through the points from `first` up to `end`. */
typedef struct segment {
    uint32_t first;
    uint32_t end;
    double mean;
    double slope;
    double cost; /* in units of the noise's variance, penalties included */
} segment;

typedef PM_VECTOR(segment) segment_list;

typedef struct fitter {
    const sums *before; /* prefix sums: before[n] is of the first n points */
    uint32_t count;
    double noise;
    double penalty;
} fitter;

/* The standard deviation, from the differences of neighbours, which steps and drifts hardly touch.
 * Two order statistics are each divided by that quantile of |N(0, 1)|: the middle one, and the
 * upper quartile, which also sees noise that comes only in some runs. */
static double noise_of(pm_pool *pool, const double *values, uint32_t count) {
    double *differences = PM_NEW_ARRAY(pool, double, count - 1);
    for (uint32_t i = 0; i + 1 < count; i++) {
        differences[i] = fabs(values[i + 1] - values[i]);
    }
    stats_sort(differences, count - 1);
    const double by_median = differences[(count - 1) / 2] / 0.6745;
    const double by_quartile = differences[(count - 2) * 3 / 4] / 1.1503;
    return fmax(fmax(by_median, by_quartile) / sqrt(2), LEAST_NOISE);
}

static const sums *sums_without_outliers(pm_pool *pool, const double *values, uint32_t count,
                                         double noise) {
    sums *before = PM_NEW_ARRAY(pool, sums, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        /* Towards the ends the window narrows, so that a new step shows after three runs. */
        const uint32_t reach =
            PM_MIN(PM_MAX(PM_MIN(i, count - 1 - i), SHORTEST_LEVEL - 1U), OUTLIER_REACH);
        const uint32_t width = 2 * reach + 1;
        assert(width <= count);
        double window[2 * OUTLIER_REACH + 1];
        memcpy(window, values + PM_MIN(i - PM_MIN(i, reach), count - width),
               width * sizeof *window);
        stats_sort(window, width);
        const double usual = stats_percentile(window, width, 0.5);
        const double y = (fabs(values[i] - usual) > 3 * noise ? usual : values[i]) - values[0];
        before[i + 1] = (sums){before[i].y + y, before[i].xy + i * y, before[i].yy + y * y};
    }
    return before;
}

/* The sum of (x - mean)^2 over `length` consecutive integers. */
static double spread_of(double length) {
    return length * (length * length - 1) / 12;
}

static segment fit(const fitter *self, uint32_t first, uint32_t end) {
    assert(first + SHORTEST_LEVEL <= end && end <= self->count);
    const double length = end - first;
    const sums *from = &self->before[first];
    const sums *to = &self->before[end];
    const double y = to->y - from->y;
    const double covariance = to->xy - from->xy - y * (first + end - 1) / 2;
    const double variance = self->noise * self->noise;
    const double gain =
        length >= SHORTEST_SLOPE
            ? covariance * covariance / spread_of(length) / variance - self->penalty / 2
            : 0;
    return (segment){first, end, y / length, gain > 0 ? covariance / spread_of(length) : 0,
                     (to->yy - from->yy - y * y / length) / variance + self->penalty -
                         fmax(gain, 0)};
}

/* best[end] = min over first of best[first] + cost(first, end). `cuts` rise from 0 to the count. */
static segment_list partition(pm_pool *pool, const fitter *self, pm_index_list cuts) {
    double *best = PM_NEW_ARRAY(pool, double, cuts.count);
    uint32_t *previous = PM_NEW_ARRAY(pool, uint32_t, cuts.count);
    for (uint32_t end = 1; end < cuts.count; end++) {
        best[end] = INFINITY;
        for (uint32_t first = 0; cuts.items[first] + SHORTEST_LEVEL <= cuts.items[end]; first++) {
            const double cost = best[first] + fit(self, cuts.items[first], cuts.items[end]).cost;
            if (cost < best[end]) {
                best[end] = cost;
                previous[end] = first;
            }
        }
    }
    segment_list backwards = {0};
    for (uint32_t end = cuts.count - 1; end > 0; end = previous[end]) {
        PM_PUSH(pool, &backwards, fit(self, cuts.items[previous[end]], cuts.items[end]));
    }
    segment_list segments = {0};
    for (uint32_t i = backwards.count; i-- > 0;) {
        PM_PUSH(pool, &segments, backwards.items[i]);
    }
    return segments;
}

/* On a grid, and then at every point near the cuts that were found. */
static segment_list find_segments(pm_pool *pool, const fitter *self) {
    const uint32_t grid = (self->count + MOST_CUTS_TRIED - 1) / MOST_CUTS_TRIED;
    bool *is_near = PM_NEW_ARRAY(pool, bool, self->count + 1);
    segment_list segments = {0};
    for (uint32_t round = 0; round < (grid > 1 ? 2U : 1U); round++) {
        pm_index_list cuts = {0};
        for (uint32_t at = 0; at <= self->count; at++) {
            if (at == 0 || at == self->count || (round == 0 ? at % grid == 0 : is_near[at])) {
                PM_PUSH(pool, &cuts, at);
            }
        }
        segments = partition(pool, self, cuts);
        for (uint32_t i = 0; i < segments.count; i++) {
            const uint32_t end = segments.items[i].end;
            for (uint32_t at = end - PM_MIN(end, 2 * grid);
                 at <= PM_MIN(end + 2 * grid, self->count); at++) {
                is_near[at] = true;
            }
        }
    }
    return segments;
}

static double level_at(const segment *self, uint32_t point) {
    return self->mean + self->slope * (point - (self->first + self->end - 1) / 2.0);
}

/* The variance of the fitted level at either end, in units of the noise's variance. */
static double end_variance(const segment *self) {
    return (self->slope != 0 ? 4.0 : 1.0) / (self->end - self->first);
}

/* Removing an outlier beside a step can move the step, so its place is settled on the values as
 * they were measured. Returns the first point after it. */
static uint32_t place_step(const double *values, const segment *before, const segment *after) {
    const uint32_t first =
        PM_MAX(after->first - PM_MIN(after->first, OUTLIER_REACH), before->first + 1);
    const uint32_t last = PM_MIN(after->first + OUTLIER_REACH, after->end - 1);
    uint32_t best = first;
    double least = 0;
    double cost = 0;
    for (uint32_t i = first; i < last; i++) {
        cost += fabs(values[i] - values[0] - level_at(before, i)) -
                fabs(values[i] - values[0] - level_at(after, i));
        if (cost < least) {
            least = cost;
            best = i + 1;
        }
    }
    return best;
}

change_point_list change_points_noisy(pm_pool *pool, const double *measured, uint32_t count,
                                      double smallest_effect) {
    change_point_list changes = {0};
    if (count < 2 * SHORTEST_LEVEL) {
        return changes;
    }
    pm_pool *scratch = pm_pool_child(pool);
    double *values = PM_NEW_ARRAY(scratch, double, count);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = log(fmax(measured[i], 1e-300));
    }
    /* Few points say little about the noise, and must not make it seem small. */
    const double noise = noise_of(scratch, values, count) * (1 + 4.0 / count);
    const fitter self = {sums_without_outliers(scratch, values, count, noise), count, noise,
                         4 * log(count) + 4};
    const segment_list segments = find_segments(scratch, &self);
    const double least = log1p(smallest_effect);
    for (uint32_t i = 0; i < segments.count; i++) {
        const segment *now = &segments.items[i];
        const double start = level_at(now, now->first);
        const double finish = level_at(now, now->end - 1);
        if (i > 0) {
            const double before = level_at(now - 1, now->first - 1);
            const double error = noise * sqrt(end_variance(now - 1) + end_variance(now));
            if (fabs(start - before) >= fmax(least, LEAST_SIGMAS * error)) {
                const uint32_t place = place_step(values, now - 1, now);
                PM_PUSH(pool, &changes,
                        (change_point){CHANGE_STEP, place - 1, place, exp(before + values[0]),
                                       exp(start + values[0])});
            }
        }
        const double length = now->end - now->first;
        if (fabs(finish - start) >=
            fmax(least, LEAST_SIGMAS * noise * length / sqrt(spread_of(length)))) {
            PM_PUSH(pool, &changes,
                    (change_point){CHANGE_DRIFT, now->first, now->end - 1, exp(start + values[0]),
                                   exp(finish + values[0])});
        }
    }
    pm_pool_delete(scratch);
    return changes;
}

static bool differ(double before, double after, change_threshold least) {
    return after != before &&
           fabs(after - before) >= least.absolute + least.relative * fabs(before);
}

change_point_list change_points_exact(pm_pool *pool, const double *values, uint32_t count,
                                      change_threshold least) {
    change_point_list changes = {0};
    uint32_t anchor = 0; /* the last point at the level from which a drift is measured */
    for (uint32_t i = 1; i < count; i++) {
        const bool is_step = differ(values[i - 1], values[i], least);
        const uint32_t from = is_step ? i - 1 : anchor;
        if (differ(values[from], values[i], least)) {
            PM_PUSH(pool, &changes,
                    (change_point){is_step ? CHANGE_STEP : CHANGE_DRIFT, from, i, values[from],
                                   values[i]});
            anchor = i;
        } else if (values[i] == values[anchor]) {
            anchor = i;
        }
    }
    return changes;
}
