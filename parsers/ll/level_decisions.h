/* The decisions of a reshaped grammar. */
#ifndef PM_LL_LEVEL_DECISIONS_H
#define PM_LL_LEVEL_DECISIONS_H

#include "ll/decisions.h"

enum {
    PM_MOST_CASE_LABELS = 32 /* of one branch; more become the test of a set, in a chooser */
};

/* Sets the work's decisions. No round of an iteration can be empty where it follows an automaton.
 */
void pm_ll_decide_levels(pm_ll_work *work, bool follows_automaton, bool refuses_tokens);

/* Of the branches that lead to a whole parse, the one of the least rank wins. */
static inline pm_branch pm_branch_of_rank(const pm_expr *decision, uint32_t rank) {
    return decision->is_lazy ? PM_SKIP - rank : rank;
}

static inline pm_bitset pm_decision_selecting(const pm_decision *self, pm_ll_level level,
                                              pm_branch branch) {
    return self->selecting[(size_t)level * pm_branch_count(self->expr) + branch];
}

#endif
