/* The change points of a stored series, and what they mean for its metric. */
#ifndef REPORTS_REGRESS_HISTORY_H
#define REPORTS_REGRESS_HISTORY_H

#include "bench/statistics/change_points.h"
#include "reports/store/series.h"

#define HISTORY_SMALLEST_EFFECT 0.025

typedef struct history_change {
    const series *of;
    change_point at;
    bool is_worse;
    bool is_same_code; /* the compiled code did not change, so the machine did */
} history_change;

typedef PM_VECTOR(history_change) history_change_list;

/* Appends the series' changes of at least `smallest_effect` (0.025 is 2.5%), oldest first. */
void history_find_changes(pm_pool *pool, const series *of, double smallest_effect,
                          history_change_list *changes);

#endif
