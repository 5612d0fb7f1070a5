/* The top-down back ends, and which grammars each can run. */
#include "ll/descent_plan.h"
#include "ll/emit/emitters.h"
#include "ll/recursion.h"
#include "ll/table.h"

static pm_fit assess_recursion(pm_ll_work *work) {
    const pm_left_recursions *found = pm_ll_left_recursions(work);
    if (found->list.count == 0) {
        return (pm_fit){.level = PM_FIT_EXACT};
    }
    const pm_left_recursion *first = &found->list.items[0];
    return (pm_fit){
        PM_FIT_UNUSABLE,
        pm_format(work->pool, "%s is left-recursive (%s); use rd-plain, rd-sets or rd-sync%s",
                  pm_ll_name(work, first->call->production), first->cycle,
                  work->grammar->notation == PM_NOTATION_ANTLR
                      ? ""
                      : ", or let `parsemark grammar rewrite` turn it into an iteration"),
        first->call->place};
}

/* The first resolver that has something to decide which lookahead cannot; otherwise NULL. */
static const pm_expr *needed_resolver(const pm_decisions *decisions) {
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            const pm_ll_conflict *conflict = &decision->conflicts.items[j];
            if (pm_ll_conflict_is_lossy(conflict) &&
                pm_ll_conflict_resolver(decision, conflict) != NULL) {
                return pm_ll_conflict_resolver(decision, conflict);
            }
        }
    }
    return NULL;
}

static pm_fit describe_loss(const pm_ll_work *work, const pm_decision *decision,
                            const pm_ll_conflict *conflict) {
    const char *cause =
        conflict->resolution == PM_RESOLVED_AT_LIMIT
            ? pm_format(work->pool, "the search for lookahead stopped at its limit of %d steps",
                        PM_MAX_LOOKAHEAD_STEPS)
            : pm_format(work->pool, "%d tokens of lookahead do not settle it", PM_MAX_LOOKAHEAD);
    return (pm_fit){PM_FIT_RESOLVED,
                    pm_format(work->pool,
                              "%s has an LL(1) conflict on %s and %s, so the first alternative "
                              "wins; rd-plain, rd-sets and rd-sync look further",
                              pm_ll_name(work, decision->expr->production),
                              pm_ll_spell(work, &conflict->token, 1), cause),
                    decision->expr->place};
}

/* Only recursive descent with prediction honours precedence, and ANTLR's order of branches. */
static pm_fit assess_preferences(pm_generator *generator) {
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_expr *ranked = pm_ll_precedence_witness(generator);
    if (ranked != NULL) {
        return (pm_fit){PM_FIT_RESOLVED,
                        pm_format(work->pool,
                                  "precedence settles a conflict in %s, which this back end "
                                  "ignores; rd-plain, rd-sets and rd-sync honour it",
                                  pm_ll_name(work, ranked->production)),
                        ranked->place};
    }
    const pm_decisions *decisions = pm_ll_decisions(work);
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        bool prefers_leaving = decision->expr->is_lazy;
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            const pm_ll_conflict *conflict = &decision->conflicts.items[j];
            prefers_leaving |= conflict->resolution == PM_RESOLVED_GREEDILY &&
                               conflict->first != conflict->branches.items[0];
        }
        if (prefers_leaving && work->grammar->notation == PM_NOTATION_ANTLR) {
            return (pm_fit){PM_FIT_RESOLVED,
                            pm_format(work->pool,
                                      "%s would rather leave a token than take it, which this back "
                                      "end ignores; rd-plain, rd-sets and rd-sync honour it",
                                      pm_ll_name(work, decision->expr->production)),
                            decision->expr->place};
        }
    }
    return (pm_fit){.level = PM_FIT_EXACT};
}

static pm_fit assess_descent(const pm_strategy *self, pm_generator *generator) {
    (void)self;
    return pm_descent_plan_of(generator)->fit;
}

static uint32_t descent_traits(pm_generator *generator) {
    return pm_descent_predicts(pm_descent_plan_of(generator)) ? PM_SEARCHES : 0;
}

static pm_fit assess_table(const pm_strategy *self, pm_generator *generator) {
    (void)self;
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_fit fit = assess_recursion(work);
    if (fit.level == PM_FIT_UNUSABLE) {
        return fit;
    }
    const pm_decisions *decisions = pm_ll_decisions(work);
    const pm_expr *resolver = needed_resolver(decisions);
    if (resolver != NULL) {
        return (pm_fit){PM_FIT_UNUSABLE,
                        pm_format(work->pool,
                                  "%s needs its IF resolver, which is host code, since %d tokens "
                                  "of lookahead do not decide; left-factor the alternatives, or "
                                  "use recursive descent or an LR back end",
                                  pm_ll_name(work, resolver->production), PM_MAX_LOOKAHEAD),
                        resolver->place};
    }
    if (!pm_ll_table_fits(generator)) {
        const pm_symbol *start = &work->grammar->symbols.items[work->grammar->start];
        return (pm_fit){
            PM_FIT_UNUSABLE,
            pm_format(work->pool,
                      "the LL table of %s would exceed the limit of %d entries; use rd-plain",
                      start->name, PM_MAX_LL_TABLE_ENTRIES),
            start->place};
    }
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            if (pm_ll_conflict_is_lossy(&decision->conflicts.items[j])) {
                return describe_loss(work, decision, &decision->conflicts.items[j]);
            }
        }
    }
    return assess_preferences(generator);
}

static pm_fit assess_backtracking(const pm_strategy *self, pm_generator *generator) {
    (void)self;
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_fit fit = assess_recursion(work);
    if (fit.level == PM_FIT_UNUSABLE) {
        return fit;
    }
    const pm_expr *resolver = needed_resolver(pm_ll_decisions(work));
    if (resolver == NULL) {
        return assess_preferences(generator);
    }
    return (pm_fit){
        PM_FIT_RESOLVED,
        pm_format(work->pool,
                  "the IF resolver in %s is host code and does not run; each alternative is tried, "
                  "so input that the resolver forbids may be accepted",
                  pm_ll_name(work, resolver->production)),
        resolver->place};
}

void pm_add_top_down_strategies(pm_pool *pool, pm_strategy_list *strategies) {
    static const pm_strategy all[] = {
        {.name = "rd-plain",
         .summary = "recursive descent, stops at the first error",
         .is_main = true,
         .assess = assess_descent,
         .more_traits = descent_traits,
         .emit = pm_ll_emit_rd_plain},
        {.name = "rd-sets",
         .summary = "recursive descent with dynamic recovery sets",
         .traits = PM_RECOVERS,
         .is_main = true,
         .assess = assess_descent,
         .more_traits = descent_traits,
         .emit = pm_ll_emit_rd_sets},
        {.name = "rd-sync",
         .summary = "recursive descent with synchronisation points",
         .traits = PM_RECOVERS,
         .is_main = true,
         .assess = assess_descent,
         .more_traits = descent_traits,
         .emit = pm_ll_emit_rd_sync},
        {.name = "rd-backtrack",
         .summary = "recursive descent by trial and backtracking",
         .traits = PM_SEARCHES,
         .assess = assess_backtracking,
         .emit = pm_ll_emit_rd_backtrack},
        {.name = "ll-table",
         .summary = "LL table and explicit stack",
         .needs = PM_NEEDS_LL_TABLE,
         .assess = assess_table,
         .emit = pm_ll_emit_ll_table},
        {.name = "ll-fast",
         .summary = "LL table expanded to one step a token",
         .needs = PM_NEEDS_LL_TABLE,
         .is_tuned = true,
         .assess = assess_table,
         .emit = pm_ll_emit_ll_fast},
    };
    for (size_t i = 0; i < PM_COUNT_OF(all); i++) {
        pm_strategy strategy = all[i];
        strategy.family = PM_FAMILY_LL;
        PM_PUSH(pool, strategies, strategy);
    }
}
