/* Which of two readings of a phrase is the better. */
#ifndef PM_RUNTIME_GLR_ORDER_H
#define PM_RUNTIME_GLR_ORDER_H

#include "runtime/glr/glr_forest.h"

typedef enum pm_outcome {
    PM_FIRST_WINS,
    PM_SECOND_WINS,
    /* The same, where the grammar itself says so, and is therefore not ambiguous. */
    PM_FIRST_BINDS,
    PM_SECOND_BINDS,
    PM_UNDECIDED /* never the outcome of a whole comparison */
} pm_outcome;

/* Work space. Start from `{.forest = forest}`. */
typedef struct pm_comparer {
    pm_forest *forest;
    PM_WORK_LIST(struct pm_comparer_event) events[2];
    PM_WORK_LIST(struct pm_comparer_pair) pairs;
    pm_token_index end;   /* of the latest phrase */
    pm_triple_map recent; /* as the forest's `comparisons`, for phrases that end there */
    pm_work_numbers pending;
    uint32_t *visited_in; /* per point, the last search that reached it */
    uint32_t search;
    pm_triple_map preferences; /* between two points, as seen from a third */
} pm_comparer;

void pm_comparer_release(pm_comparer *self);

/* Shorter phrases must have their final readings, and no reading may be circular. */
pm_outcome pm_comparer_compare(pm_comparer *self, const pm_phrase *phrase, pm_reading one,
                               pm_reading other);

#endif
