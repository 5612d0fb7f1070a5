/* Choosing among the readings of a phrase. */
#ifndef PM_RUNTIME_GLR_CHOICE_H
#define PM_RUNTIME_GLR_CHOICE_H

#include "runtime/glr/glr_order.h"

/* Numbers to sort by, with a position in their lower halves. */
typedef PM_WORK_LIST(uint64_t) pm_sort_keys;

/* Work space. Start from `{.forest = forest, .comparer.forest = forest}`. */
typedef struct pm_chooser {
    pm_forest *forest;
    pm_comparer comparer;
    pm_sort_keys queue;
    pm_sort_keys entrants;
    pm_work_numbers pending;
} pm_chooser;

void pm_chooser_release(pm_chooser *self);

/* Gives each contested phrase its best reading, and keeps one that lost, unless the grammar itself
 * has ruled those out. */
void pm_chooser_settle(pm_chooser *self);

#endif
