/* The order in which a top-down parser would try the symbols of each production. */
#ifndef PM_GLR_POINTS_H
#define PM_GLR_POINTS_H

#include "grammar/bnf.h"

/* The arrays of pm_glr_points, in runtime/glr/glr_tables.h. */
typedef struct pm_glr_point_lists {
    pm_index_list first;
    pm_index_list second;
    pm_index_list bindings;
    pm_index_list operands;
    pm_index_list places;
    pm_index_list entries;
    pm_index_list ends;
    pm_index_list operators;
} pm_glr_point_lists;

pm_glr_point_lists pm_glr_find_points(pm_pool *pool, const pm_bnf *bnf);

/* Whether the order puts one reading of every input first. It does not where there is left
 * recursion other than an operator's, since a search in that order would never reach a token. */
bool pm_glr_has_first_reading(pm_pool *pool, const pm_bnf *top_down);

#endif
