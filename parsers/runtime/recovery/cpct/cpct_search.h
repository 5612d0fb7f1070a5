/* The search of CPCT+: all cheapest repairs at an error, of which those that parse furthest stay.
 */
#ifndef PM_RUNTIME_CPCT_SEARCH_H
#define PM_RUNTIME_CPCT_SEARCH_H

#include "runtime/recovery/shared/recovery_parser.h"

enum {
    PM_CPCT_SHIFTS = 3,              /* in a row, that make a repair a success */
    PM_CPCT_LOOKAHEAD = 250,         /* tokens from the error, over which repairs are ranked */
    PM_CPCT_CONFIGURATIONS = 250000, /* of one search */
    PM_CPCT_LISTED = 1000            /* repairs; merging can hide exponentially many */
};

typedef struct pm_cpct_repairs {
    pm_edit_list edits; /* `cost` for each repair, one after the other */
    uint32_t cost;
    uint32_t count;  /* 0 if the budget ran out before the first was found */
    bool is_partial; /* the budget ran out while they were listed */
} pm_cpct_repairs;

/* The caller frees the edits. */
pm_cpct_repairs pm_cpct_search(pm_recovery_parser *parser);

#endif
