/* The productions' alternatives, each with the left-recursive call that it begins with, if any. */
#ifndef PM_LL_RESHAPE_CORNERS_H
#define PM_LL_RESHAPE_CORNERS_H

#include "ll/work.h"

typedef struct pm_path {
    const pm_expr *alternative; /* of the production's body, or that body */
    pm_ll_expr_list parts;
    /* The production that the first part calls, if that can begin with this one in turn. Otherwise
     * PM_NO_SYMBOL, and the path is a seed. */
    pm_symbol_id corner;
} pm_path;

typedef PM_VECTOR(pm_path) pm_path_list;

typedef struct pm_corners {
    pm_path_list *paths; /* per production that is reached */
    /* Per production: itself, the corners of its paths, theirs, and so on. Its function reads them
     * all. */
    pm_index_list *families;
    bool is_too_large; /* then the rest is incomplete */
} pm_corners;

/* With `actions_are_symbols`, as for an LR automaton, an action hides the call behind it. */
pm_corners pm_corners_find(pm_pool *pool, pm_ll_work *work, bool actions_are_symbols);

#endif
