/* First and Follow of a reshaped grammar, for each level, without the tokens that are refused. */
#ifndef PM_LL_LEVEL_SETS_H
#define PM_LL_LEVEL_SETS_H

#include "ll/work.h"

typedef struct pm_node_sets {
    pm_bitset first;
    pm_bitset passing; /* the next tokens with which the node can derive the empty string */
    pm_bitset follow;
} pm_node_sets;

/* By node, then by level. */
const pm_node_sets *const *pm_level_sets(pm_pool *pool, const pm_ll_work *work);

#endif
