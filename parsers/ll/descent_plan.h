/* How rd-plain, rd-sets and rd-sync take a grammar, and how far they can be trusted on it. */
#ifndef PM_LL_DESCENT_PLAN_H
#define PM_LL_DESCENT_PLAN_H

#include "emit/registry.h"
#include "ll/decisions.h"

typedef struct pm_descent_summary {
    uint32_t decisions[PM_MEANS_COUNT]; /* by the most that each needs */
    uint32_t left_recursive_productions;
    uint32_t shared_prefixes;
} pm_descent_summary;

typedef struct pm_descent_plan {
    /* That of the written grammar if fixed lookahead will do; otherwise that of the reshaped one.
     * NULL if the fit is unusable. */
    pm_ll_work *work;
    pm_fit fit;
    pm_descent_summary summary;
} pm_descent_plan;

const pm_descent_plan *pm_descent_plan_of(pm_generator *generator);

/* Whether any token of any decision needs prediction. The summary cannot tell, since it counts a
 * decision once, under its last resort. */
bool pm_descent_predicts(const pm_descent_plan *self);

/* The rule of a Yacc grammar at which precedence first settles more than a dangling else; otherwise
 * NULL. */
const pm_expr *pm_ll_precedence_witness(pm_generator *generator);

#endif
