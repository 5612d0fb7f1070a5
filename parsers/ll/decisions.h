/* Which branch a predictive parser takes at each choice, option and iteration. All predictive back
 * ends follow these decisions, and so agree with each other even where the grammar has conflicts.
 */
#ifndef PM_LL_DECISIONS_H
#define PM_LL_DECISIONS_H

#include "ll/lookahead.h"

typedef enum pm_resolution {
    PM_RESOLVED_GREEDILY,     /* the one branch that can take the greedy token does */
    PM_RESOLVED_BY_LOOKAHEAD, /* more tokens decide */
    PM_RESOLVED_BY_ORDER,     /* the first branch wins, and the others may lose inputs */
    PM_RESOLVED_AT_LIMIT      /* likewise, since the analysis ran out of steps */
} pm_resolution;

/* An LL(1) conflict: a token that predicts several branches. */
typedef struct pm_ll_conflict {
    pm_symbol_id token;
    pm_index_list branches;
    pm_index_list rivals; /* the branches, without those that a greedy token rules out */
    pm_resolution resolution;
    /* The first branch that can begin with the token, or else the decision's empty one. Preferring
     * to take the token is what keeps an iteration with a deletable body from looping. */
    pm_branch first;
    pm_lookahead lookahead; /* unless settled greedily */
} pm_ll_conflict;

typedef struct pm_decision {
    const pm_expr *expr;
    pm_bitset *tokens; /* per branch, the tokens that select it with no more lookahead */
    pm_branch empty;   /* the deletable branch, which may serve all other tokens; or PM_NO_BRANCH */
    PM_VECTOR(pm_ll_conflict) conflicts;
    bool looks_ahead;
} pm_decision;

typedef struct pm_decisions {
    const pm_decision **of;               /* per node; NULL unless a decision that is reached */
    PM_VECTOR(pm_decision *) in_conflict; /* in the order of the grammar */
    pm_interner lookahead_nodes;
    uint32_t k;              /* the most tokens that a decision looks at */
    bool depends_on_context; /* as some lookahead does */
} pm_decisions;

/* Decisions in left-recursive productions get no lookahead. */
const pm_decisions *pm_ll_decisions(pm_ll_work *work);

static inline bool pm_ll_conflict_is_lossy(const pm_ll_conflict *self) {
    return self->resolution == PM_RESOLVED_BY_ORDER || self->resolution == PM_RESOLVED_AT_LIMIT;
}

/* The `IF` in front of one of the competing branches, or NULL. */
const pm_expr *pm_ll_conflict_resolver(const pm_decision *decision, const pm_ll_conflict *conflict);

#endif
