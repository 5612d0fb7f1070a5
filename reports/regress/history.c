/* A series is cut into level and sloping stretches so that the squared error plus a penalty for
 * each stretch is least (optimal partitioning). A jump between stretches is a step, and a slope a
 * drift. Noisy figures are taken as logarithms, without their outliers. */
#include "reports/regress/history.h"

#include <math.h>

enum {
    SHORTEST_LEVEL = 3, /* so that one or two odd nights are not a change */
    SHORTEST_SLOPE = 12,
    OUTLIER_REACH = 4,    /* an excursion of up to so many runs is an outlier */
    MOST_CUTS_TRIED = 250 /* a longer series is cut on a grid first */
};

static const double LEAST_NOISE = 0.002;
static const double LEAST_SIGMAS = 4.5; /* standard errors that a change must reach */
static const double SMALLEST_QUALITY_CHANGE = 0.005;

typedef struct sums {
    double y;
    double xy;
    double yy;
} sums;

/* The line through the points from `first` up to `end`. */
typedef struct stretch {
    uint32_t first;
    uint32_t end;
    double mean;
    double slope;
    double cost; /* in units of the noise's variance, penalties included */
} stretch;

typedef PM_VECTOR(stretch) stretch_list;

typedef struct fitter {
    const sums *before; /* of the first n points */
    uint32_t count;
    double noise;
    double penalty;
} fitter;

static int compare_numbers(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

static double median_in_place(double *values, uint32_t count) {
    qsort(values, count, sizeof *values, compare_numbers);
    return values[count / 2];
}

/* From the differences of neighbours, which steps and drifts hardly touch. The upper quartile also
 * sees noise that comes only on some nights. */
static double noise_of(pm_pool *pool, const double *values, uint32_t count) {
    double *differences = PM_NEW_ARRAY(pool, double, count - 1);
    for (uint32_t i = 0; i + 1 < count; i++) {
        differences[i] = fabs(values[i + 1] - values[i]);
    }
    const double by_median = median_in_place(differences, count - 1) / 0.6745;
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
        double window[2 * OUTLIER_REACH + 1];
        memcpy(window, values + PM_MIN(i - PM_MIN(i, reach), count - width),
               width * sizeof *window);
        const double usual = median_in_place(window, width);
        const double y = (fabs(values[i] - usual) > 3 * noise ? usual : values[i]) - values[0];
        before[i + 1] = (sums){before[i].y + y, before[i].xy + i * y, before[i].yy + y * y};
    }
    return before;
}

static double spread_of(double length) {
    return length * (length * length - 1) / 12;
}

static stretch fit(const fitter *self, uint32_t first, uint32_t end) {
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
    return (stretch){first, end, y / length, gain > 0 ? covariance / spread_of(length) : 0,
                     (to->yy - from->yy - y * y / length) / variance + self->penalty -
                         fmax(gain, 0)};
}

/* The best cuts among the allowed ones, which rise from 0 to the count. */
static stretch_list partition(pm_pool *pool, const fitter *self, pm_index_list cuts) {
    double *best = PM_NEW_ARRAY(pool, double, cuts.count);
    uint32_t *previous = PM_NEW_ARRAY(pool, uint32_t, cuts.count);
    for (uint32_t end = 1; end < cuts.count; end++) {
        best[end] = INFINITY;
        for (uint32_t first = 0; cuts.items[first] + SHORTEST_LEVEL <= cuts.items[end]; first++) {
            const double cost = best[first] + fit(self, cuts.items[first], cuts.items[end]).cost;
            previous[end] = cost < best[end] ? first : previous[end];
            best[end] = fmin(cost, best[end]);
        }
    }
    stretch_list backwards = {0};
    for (uint32_t end = cuts.count - 1; end > 0; end = previous[end]) {
        PM_PUSH(pool, &backwards, fit(self, cuts.items[previous[end]], cuts.items[end]));
    }
    stretch_list stretches = {0};
    for (uint32_t i = backwards.count; i-- > 0;) {
        PM_PUSH(pool, &stretches, backwards.items[i]);
    }
    return stretches;
}

/* On a grid, and then at every point near the cuts that were found. */
static stretch_list find_stretches(pm_pool *pool, const fitter *self) {
    const uint32_t grid = (self->count + MOST_CUTS_TRIED - 1) / MOST_CUTS_TRIED;
    bool *is_near = PM_NEW_ARRAY(pool, bool, self->count + 1);
    stretch_list stretches = {0};
    for (uint32_t round = 0; round < (grid > 1 ? 2U : 1U); round++) {
        pm_index_list cuts = {0};
        for (uint32_t at = 0; at <= self->count; at++) {
            if (at == 0 || at == self->count || (round == 0 ? at % grid == 0 : is_near[at])) {
                PM_PUSH(pool, &cuts, at);
            }
        }
        stretches = partition(pool, self, cuts);
        for (uint32_t i = 0; i < stretches.count; i++) {
            const uint32_t end = stretches.items[i].end;
            for (uint32_t at = end - PM_MIN(end, 2 * grid);
                 at <= PM_MIN(end + 2 * grid, self->count); at++) {
                is_near[at] = true;
            }
        }
    }
    return stretches;
}

static double level_at(const stretch *self, uint32_t point) {
    return self->mean + self->slope * (point - (self->first + self->end - 1) / 2.0);
}

/* Of the level at either end, in units of the noise's variance. */
static double end_variance(const stretch *self) {
    return (self->slope != 0 ? 4.0 : 1.0) / (self->end - self->first);
}

/* Removing an outlier beside a step can move the step, so its place is settled on the values as
 * they were measured. Returns the first point after it. */
static uint32_t place_step(const double *values, const stretch *before, const stretch *after) {
    const uint32_t first =
        PM_MAX(after->first - PM_MIN(after->first, OUTLIER_REACH), before->first + 1);
    const uint32_t last = PM_MIN(after->first + OUTLIER_REACH, after->end - 1);
    uint32_t best = first;
    double least = 0;
    double cost = 0;
    for (uint32_t i = first; i < last; i++) {
        cost += fabs(values[i] - values[0] - level_at(before, i)) -
                fabs(values[i] - values[0] - level_at(after, i));
        best = cost < least ? i + 1 : best;
        least = fmin(cost, least);
    }
    return best;
}

static void add_change(pm_pool *pool, history_change change, history_change_list *changes) {
    const series_point *points = change.of->points.items;
    change.is_same_code = points[change.from].code != 0;
    for (uint32_t i = change.from; i < change.to; i++) {
        change.is_same_code = change.is_same_code && points[i + 1].code == points[i].code;
    }
    change.is_worse =
        (change.after - change.before) * metric_find(change.of->key.metric).direction < 0;
    PM_PUSH(pool, changes, change);
}

static void find_noisy_changes(pm_pool *pool, const series *of, double smallest_effect,
                               history_change_list *changes) {
    const uint32_t count = of->points.count;
    pm_pool *scratch = pm_pool_child(pool);
    double *values = PM_NEW_ARRAY(scratch, double, count);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = log(fmax(of->points.items[i].measured.value, 1e-300));
    }
    /* Few points say little about the noise, and must not make it seem small. */
    const double noise = noise_of(scratch, values, count) * (1 + 4.0 / count);
    const fitter self = {sums_without_outliers(scratch, values, count, noise), count, noise,
                         4 * log(count) + 4};
    const stretch_list stretches = find_stretches(scratch, &self);
    const double least = log1p(smallest_effect);
    for (uint32_t i = 0; i < stretches.count; i++) {
        const stretch *now = &stretches.items[i];
        const double start = level_at(now, now->first);
        const double finish = level_at(now, now->end - 1);
        if (i > 0) {
            const double before = level_at(now - 1, now->first - 1);
            const double error = noise * sqrt(end_variance(now - 1) + end_variance(now));
            if (fabs(start - before) >= fmax(least, LEAST_SIGMAS * error)) {
                const uint32_t place = place_step(values, now - 1, now);
                add_change(pool,
                           (history_change){of, CHANGE_STEP, place - 1, place,
                                            exp(before + values[0]), exp(start + values[0]), false,
                                            false},
                           changes);
            }
        }
        const double length = now->end - now->first;
        if (fabs(finish - start) >=
            fmax(least, LEAST_SIGMAS * noise * length / sqrt(spread_of(length)))) {
            add_change(pool,
                       (history_change){of, CHANGE_DRIFT, now->first, now->end - 1,
                                        exp(start + values[0]), exp(finish + values[0]), false,
                                        false},
                       changes);
        }
    }
    pm_pool_delete(scratch);
}

static bool differ(const series *of, double smallest_effect, uint32_t from, uint32_t to) {
    const double before = of->points.items[from].measured.value;
    const double gap = fabs(of->points.items[to].measured.value - before);
    return gap > 0 &&
           gap >= (strcmp(of->key.stage, "recovery") == 0 ? SMALLEST_QUALITY_CHANGE
                                                          : smallest_effect * fabs(before));
}

/* Without noise a step is what it seems, and small steps that add up are a drift. */
static void find_exact_changes(pm_pool *pool, const series *of, double smallest_effect,
                               history_change_list *changes) {
    const series_point *points = of->points.items;
    uint32_t anchor = 0;
    for (uint32_t i = 1; i < of->points.count; i++) {
        const bool is_step = differ(of, smallest_effect, i - 1, i);
        const uint32_t from = is_step ? i - 1 : anchor;
        if (differ(of, smallest_effect, from, i)) {
            add_change(pool,
                       (history_change){of, is_step ? CHANGE_STEP : CHANGE_DRIFT, from, i,
                                        points[from].measured.value, points[i].measured.value,
                                        false, false},
                       changes);
            anchor = i;
        } else if (points[i].measured.value == points[anchor].measured.value) {
            anchor = i;
        }
    }
}

void history_find_changes(pm_pool *pool, const series *of, double smallest_effect,
                          history_change_list *changes) {
    const metric_spec metric = metric_find(of->key.metric);
    if (metric.direction != 0 && metric.is_exact) {
        find_exact_changes(pool, of, smallest_effect, changes);
    } else if (metric.direction != 0 && of->points.count >= 2 * SHORTEST_LEVEL) {
        find_noisy_changes(pool, of, smallest_effect, changes);
    }
}
