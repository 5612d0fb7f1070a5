#include "reports/regress/history.h"

/* Recovery figures are shares and rates that may be 0, so their threshold is absolute. */
static const change_threshold QUALITY_THRESHOLD = {.absolute = 0.005};

static bool has_same_code(const series *of, change_point at) {
    const series_point *points = of->points.items;
    uint32_t last = at.from;
    while (last < at.to && points[last + 1].code == points[last].code) {
        last++;
    }
    return last == at.to && points[last].code != 0;
}

void history_find_changes(pm_pool *pool, const series *of, double smallest_effect,
                          history_change_list *changes) {
    const metric_spec metric = metric_find(of->key.metric);
    if (metric.direction == 0) {
        return;
    }
    pm_pool *scratch = pm_pool_child(pool);
    const uint32_t count = of->points.count;
    double *values = PM_NEW_ARRAY(scratch, double, count);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = of->points.items[i].measured.value;
    }
    const change_threshold least = strcmp(of->key.stage, "recovery") == 0
                                       ? QUALITY_THRESHOLD
                                       : (change_threshold){.relative = smallest_effect};
    const change_point_list found =
        metric.is_exact ? change_points_exact(scratch, values, count, least)
                        : change_points_noisy(scratch, values, count, smallest_effect);
    for (uint32_t i = 0; i < found.count; i++) {
        const change_point at = found.items[i];
        const bool is_worse = (at.after - at.before) * metric.direction < 0;
        PM_PUSH(pool, changes, (history_change){of, at, is_worse, has_same_code(of, at)});
    }
    pm_pool_delete(scratch);
}
