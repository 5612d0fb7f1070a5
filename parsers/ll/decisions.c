/* Decides each choice, option and iteration. A token predicts a branch if it is in the branch's
 * First, or in the decision's Follow where the branch can be empty. A token that predicts
 * several is an LL(1) conflict, and is settled in the first of three ways that works: by being
 * declared greedy, by more lookahead (lookahead.c), or by the order of the branches. Follow
 * ignores the caller, so this is strong LL(k) (Rosenkrantz and Stearns, "Properties of
 * Deterministic Top-Down Grammars", 1970), with k chosen for each conflict. */
#include "ll/decisions.h"

#include "ll/recursion.h"

#include <assert.h>

typedef struct decider {
    pm_ll_work *work;
    pm_decisions *all;
    pm_prefix_search search;
} decider;

/* The branches that the token predicts. A greedy token rules out those that would leave it to
 * what follows, provided that some branch begins with it. */
static pm_ll_conflict describe_conflict(const pm_ll_work *work, const pm_decision *decision,
                                        pm_symbol_id token) {
    pm_ll_conflict conflict = {.token = token};
    pm_index_list takers = {0};
    for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
        if (pm_bitset_has(decision->tokens[branch], token)) {
            PM_PUSH(work->pool, &conflict.branches, branch);
        }
        if (pm_branch_begins_with(work, decision->expr, branch, token)) {
            PM_PUSH(work->pool, &takers, branch);
        }
    }
    assert(conflict.branches.count > 1);
    const bool is_greedy = takers.count > 0 && pm_bitset_has(work->analysis->greedy, token);
    conflict.first = takers.count > 0 ? takers.items[0] : decision->empty;
    assert(conflict.first != PM_NO_BRANCH);
    conflict.rivals = is_greedy ? takers : conflict.branches;
    return conflict;
}

static pm_resolution settle(decider *self, const pm_expr *expr, pm_ll_conflict *conflict) {
    if (conflict->rivals.count == 1) {
        return PM_RESOLVED_GREEDILY;
    }
    conflict->lookahead.shared = (pm_token_string){{conflict->token}, 1};
    if (pm_bitset_has(pm_ll_left_recursions(self->work)->productions, expr->production)) {
        return PM_RESOLVED_BY_ORDER;
    }
    if (pm_prefix_search_is_spent(&self->search)) {
        return PM_RESOLVED_AT_LIMIT;
    }
    pm_pool *scratch = pm_pool_child(self->search.pool);
    const pm_rival_list rivals = pm_rivals_at(&self->search, scratch, expr, &conflict->rivals);
    conflict->lookahead = pm_lookahead_build(&self->search, &self->all->lookahead_nodes, &rivals,
                                             conflict->token, PM_MAX_LOOKAHEAD);
    pm_pool_delete(scratch);
    if (conflict->lookahead.outcome == PM_LOOKAHEAD_DECIDES) {
        return PM_RESOLVED_BY_LOOKAHEAD;
    }
    return conflict->lookahead.outcome == PM_LOOKAHEAD_FAILS ? PM_RESOLVED_BY_ORDER
                                                             : PM_RESOLVED_AT_LIMIT;
}

/* Leaves the token in one branch's set, or in none if lookahead decides. */
static void add_conflict(decider *self, pm_decision *decision, pm_symbol_id token) {
    pm_ll_conflict conflict = describe_conflict(self->work, decision, token);
    conflict.resolution = settle(self, decision->expr, &conflict);
    for (uint32_t i = 0; i < conflict.branches.count; i++) {
        pm_bitset_remove(decision->tokens[conflict.branches.items[i]], token);
    }
    const pm_means means = pm_ll_conflict_is_lossy(&conflict)            ? PM_MEANS_ORDER
                           : conflict.resolution == PM_RESOLVED_GREEDILY ? PM_MEANS_PRECEDENCE
                                                                         : PM_MEANS_LOOKAHEAD;
    decision->means = PM_MAX(decision->means, means);
    if (conflict.resolution == PM_RESOLVED_BY_LOOKAHEAD) {
        decision->has_chooser = true;
        self->all->depends_on_context |= conflict.lookahead.depends_on_context;
        self->all->k = PM_MAX(self->all->k, conflict.lookahead.shared.length + 1);
    } else {
        pm_bitset_add(decision->tokens[conflict.first], token);
    }
    PM_PUSH(self->work->pool, &decision->conflicts, conflict);
}

static pm_branch empty_branch(const pm_ll_work *work, const pm_expr *expr) {
    if (expr->kind != PM_EXPR_CHOICE) {
        return PM_SKIP;
    }
    for (pm_branch branch = 0; branch < expr->children.count; branch++) {
        if (pm_branch_is_deletable(work, expr, branch)) {
            return branch;
        }
    }
    return PM_NO_BRANCH;
}

static pm_decision *decide(decider *self, const pm_expr *expr) {
    const pm_ll_work *work = self->work;
    pm_decision *decision = PM_NEW(work->pool, pm_decision);
    decision->expr = expr;
    decision->empty = empty_branch(work, expr);
    decision->tokens = PM_NEW_ARRAY(work->pool, pm_bitset, pm_branch_count(expr));
    const pm_bitset seen = pm_bitset_new(self->search.pool, work->grammar->terminal_count);
    const pm_bitset contested = pm_bitset_copy(self->search.pool, seen);
    for (pm_branch branch = 0; branch < pm_branch_count(expr); branch++) {
        decision->tokens[branch] = pm_branch_predicted(work, expr, branch);
        pm_note_contested(seen, contested, decision->tokens[branch]);
    }
    PM_FOR_EACH_BIT(token, contested) {
        add_conflict(self, decision, token);
    }
    return decision;
}

const pm_decisions *pm_ll_decisions(pm_ll_work *work) {
    if (work->decisions != NULL) {
        return work->decisions;
    }
    pm_decisions *all = PM_NEW(work->pool, pm_decisions);
    all->of = PM_NEW_ARRAY(work->pool, const pm_decision *, work->grammar->exprs.count);
    all->lookahead_nodes.pool = work->pool;
    all->k = 1;
    decider self = {work, all, pm_prefix_search_new(work, pm_pool_child(work->pool))};
    for (pm_expr_id id = 0; id < work->grammar->exprs.count; id++) {
        const pm_expr *expr = work->grammar->exprs.items[id];
        if (pm_is_decision(expr) && pm_ll_is_reached(work, expr)) {
            pm_decision *decision = decide(&self, expr);
            all->of[id] = decision;
            if (decision->conflicts.count > 0) {
                PM_PUSH(work->pool, &all->in_conflict, decision);
            }
        }
    }
    pm_pool_delete(self.search.pool);
    work->decisions = all;
    return all;
}

const pm_expr *pm_ll_leading_resolver(const pm_expr *expr) {
    if (expr == NULL || expr->kind == PM_EXPR_RESOLVER) {
        return expr;
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        const pm_expr *child = expr->children.items[i];
        const pm_expr *resolver = pm_ll_leading_resolver(child);
        if (resolver != NULL || (expr->kind == PM_EXPR_SEQUENCE && !pm_ll_is_mark(child))) {
            return resolver;
        }
    }
    return NULL;
}

const pm_expr *pm_ll_conflict_resolver(const pm_decision *decision,
                                       const pm_ll_conflict *conflict) {
    for (uint32_t i = 0; i < conflict->rivals.count; i++) {
        const pm_expr *resolver =
            pm_ll_leading_resolver(pm_branch_expr(decision->expr, conflict->rivals.items[i]));
        if (resolver != NULL) {
            return resolver;
        }
    }
    return NULL;
}
