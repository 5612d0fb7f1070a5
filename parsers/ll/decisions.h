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

/* What a decision takes, from the least to the most. */
typedef enum pm_means {
    PM_MEANS_NEXT_TOKEN,
    PM_MEANS_PRECEDENCE, /* or a greedy token, or another rule that settles a conflict */
    PM_MEANS_LOOKAHEAD,  /* up to PM_MAX_LOOKAHEAD tokens, in generated tests */
    PM_MEANS_PREDICTION, /* any number, by runtime/ll/rd_predict.c */
    PM_MEANS_ORDER,      /* a branch wins although another may be right */
    PM_MEANS_COUNT
} pm_means;

/* In place of a branch: several are possible. */
#define PM_CONTESTED (UINT32_MAX - 1)

/* Tokens of a reshaped grammar's decision that do not always select the same branch. */
typedef struct pm_decision_case {
    pm_bitset tokens;
    const pm_branch *outcomes; /* per level */
    pm_means means;            /* for the levels at which the outcome is PM_CONTESTED */
    pm_lookahead_id root;      /* of the lookahead */
    /* If lookahead may choose a branch that leaves the token unread: one that reads it. */
    pm_branch taker;
} pm_decision_case;

typedef struct pm_decision {
    const pm_expr *expr;
    pm_bitset *tokens; /* per branch, the tokens that select it with no more lookahead */
    pm_branch empty;   /* the deletable branch, which may serve all other tokens; or PM_NO_BRANCH */
    PM_VECTOR(pm_ll_conflict) conflicts;
    bool has_chooser; /* a function of its own gives the branch */
    pm_means means;
    /* In a reshaped grammar these stand in place of `conflicts`. */
    PM_VECTOR(pm_decision_case) cases;
    pm_bitset *selecting; /* per level, then per branch: the tokens on which it may be taken */
    bool is_narrowed;     /* at some level, a token of its First is refused */
} pm_decision;

typedef struct pm_decisions {
    const pm_decision **of;               /* per node; NULL unless a decision that is reached */
    PM_VECTOR(pm_decision *) in_conflict; /* in the order of the grammar */
    pm_interner lookahead_nodes;
    uint32_t k;              /* the most tokens that a decision looks at */
    bool depends_on_context; /* as some lookahead does */
} pm_decisions;

/* Decisions in left-recursive productions get no lookahead. A reshaped grammar comes with its own
 * (level_decisions.h). */
const pm_decisions *pm_ll_decisions(pm_ll_work *work);

static inline bool pm_ll_conflict_is_lossy(const pm_ll_conflict *self) {
    return self->resolution == PM_RESOLVED_BY_ORDER || self->resolution == PM_RESOLVED_AT_LIMIT;
}

/* An `IF` that the node, which may be NULL, can reach before any symbol; otherwise NULL. */
const pm_expr *pm_ll_leading_resolver(const pm_expr *expr);
/* The `IF` in front of one of the competing branches, or NULL. */
const pm_expr *pm_ll_conflict_resolver(const pm_decision *decision, const pm_ll_conflict *conflict);

#endif
