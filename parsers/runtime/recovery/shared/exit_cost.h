/* How many tokens the grammar needs, at the least, to finish the program from a stack. */
#ifndef PM_RUNTIME_EXIT_COST_H
#define PM_RUNTIME_EXIT_COST_H

#include "runtime/recovery/shared/stack_store.h"

#define PM_NO_EXIT (UINT32_MAX - 1)

typedef struct pm_exit {
    uint32_t cost;       /* or PM_NO_EXIT */
    pm_token_kind guide; /* the first of those tokens; end of file if there are none */
} pm_exit;

/* Exact for a table without conflicts, and otherwise a lower bound. Amortised constant time. */
pm_exit pm_nearest_exit(pm_stack_store *stacks, pm_stack stack);

#endif
