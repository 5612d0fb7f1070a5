/* Cycles among the productions that the start symbol reaches. */
#ifndef PM_LL_RECURSION_H
#define PM_LL_RECURSION_H

#include "ll/work.h"

/* One for each group of productions that can begin with each other. */
typedef struct pm_left_recursion {
    const pm_expr *call; /* the first step of the cycle */
    const char *cycle;   /* a shortest one: `X -> Y -> X` */
} pm_left_recursion;

typedef struct pm_left_recursions {
    PM_VECTOR(pm_left_recursion) list;
    pm_bitset productions;  /* all that lie on some such cycle */
    const uint32_t *groups; /* per symbol; alike for those that can begin with each other */
} pm_left_recursions;

const pm_left_recursions *pm_ll_left_recursions(pm_ll_work *work);

/* Adds the calls that can come before the node has read a token. */
void pm_ll_add_leading_calls(const pm_ll_work *work, pm_pool *pool, const pm_expr *expr,
                             pm_ll_expr_list *calls);

/* Productions of which every cycle of calls holds one, so that depth need be checked only there. */
pm_bitset pm_ll_cycle_heads(const pm_ll_work *work);

#endif
