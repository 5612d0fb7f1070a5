/* Precedence, as a top-down parser can honour it: each call of a production has a level, and the
 * level decides which next tokens are refused at certain places in it. */
#ifndef PM_LL_RESHAPE_LEVELS_H
#define PM_LL_RESHAPE_LEVELS_H

#include "ll/reshape/corners.h"
#include "support/interner.h"

typedef enum pm_side {
    PM_IN_FRONT, /* of a symbol, of an action, or of an alternative's operator */
    PM_BEHIND,   /* an alternative */
    PM_AT_EXIT   /* of the function; the node is the production's body */
} pm_side;

/* A place of the written grammar, as the function of one production reads it. */
typedef struct pm_site {
    pm_symbol_id function;
    pm_expr_id expr;
    uint32_t side;
} pm_site;

typedef struct pm_levels {
    const pm_ll_work *work; /* of the written grammar */
    uint32_t *counts;       /* per production */
    pm_ll_level start;
    pm_interner sites;
    PM_VECTOR(pm_ll_note) notes; /* by the number of the site */
} pm_levels;

/* One level for each production, and nothing refused. */
pm_levels pm_levels_new(const pm_ll_work *work);

pm_ll_note pm_levels_find(const pm_levels *self, pm_site site);

/* These need the final count of the function's levels. */
pm_ll_note *pm_levels_refuse(pm_levels *self, pm_site site, pm_ll_level level, pm_bitset tokens);
void pm_levels_set_callee(pm_levels *self, pm_site site, pm_ll_level level, pm_ll_level callee);

#endif
