/* Change points and slow drift in a series. docs/regressions.md has the method. */
#ifndef REPORTS_REGRESS_HISTORY_H
#define REPORTS_REGRESS_HISTORY_H

#include "reports/store/series.h"

#define HISTORY_SMALLEST_EFFECT 0.025

typedef enum change_kind {
    CHANGE_STEP,
    CHANGE_DRIFT
} change_kind;

typedef struct history_change {
    const series *of;
    change_kind kind;
    uint32_t from; /* points: the last before a step, or the first of a drift */
    uint32_t to;   /* the first after a step, or the last of a drift */
    double before; /* the levels there, in the metric's unit */
    double after;
    bool is_worse;
    bool is_same_code; /* the compiled code did not change, so the machine did */
} history_change;

typedef PM_VECTOR(history_change) history_change_list;

/* Appends the series' changes of at least `smallest_effect` (0.025 is 2.5%), oldest first. */
void history_find_changes(pm_pool *pool, const series *of, double smallest_effect,
                          history_change_list *changes);

#endif
