/* What `grammar check` says about a grammar's fitness for top-down parsing. */
#include "ll/check/classify.h"
#include "ll/check/conflicts.h"
#include "ll/descent_plan.h"
#include "ll/recursion.h"
#include "ll/sync_points.h"

enum {
    SHOWN_PLACES = 20
};

static pm_place start_place(const pm_ll_work *work) {
    return work->grammar->symbols.items[work->grammar->start].place;
}

static void report_left_recursions(pm_ll_work *work, bool can_descend,
                                   pm_diagnostics *diagnostics) {
    const pm_left_recursions *found = pm_ll_left_recursions(work);
    for (uint32_t i = 0; i < found->list.count; i++) {
        const pm_left_recursion *recursion = &found->list.items[i];
        pm_diagnose(diagnostics, PM_WARNING, recursion->call->place,
                    "%s is left-recursive, an LL conflict that no lookahead settles",
                    pm_ll_name(work, recursion->call->production));
        pm_diagnose_detail(diagnostics, "cycle:   %s", recursion->cycle);
        pm_diagnose_detail(
            diagnostics, "remedy:  %s write `X = b {a}` for `X = X a | b`%s",
            can_descend ? "none for rd-plain, rd-sets and rd-sync; for other top-down back ends"
                        : "for top-down back ends",
            work->grammar->notation == PM_NOTATION_ANTLR ? ""
                                                         : ", as `parsemark grammar rewrite` does");
    }
}

static bool has_resolution(const pm_decisions *decisions, pm_resolution resolution) {
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            if (decision->conflicts.items[j].resolution == resolution) {
                return true;
            }
        }
    }
    return false;
}

static void report_lookahead(pm_ll_work *work, pm_top_down_summary summary,
                             pm_diagnostics *diagnostics) {
    const pm_decisions *decisions = pm_ll_decisions(work);
    const bool is_cut_short = has_resolution(decisions, PM_RESOLVED_AT_LIMIT);
    if (is_cut_short || summary.is_ll_k == PM_UNKNOWN) {
        pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                    "the LL(k) analysis stopped at its limit of %d steps", PM_MAX_LOOKAHEAD_STEPS);
    } else if (summary.is_ll_k == PM_YES && has_resolution(decisions, PM_RESOLVED_BY_ORDER)) {
        pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                    "the grammar is LL(%u), but not strong LL(k) for k up to %d, which is what "
                    "ll-table and ll-fast need; give each caller its own copy of the production "
                    "in conflict",
                    summary.k, PM_MAX_LOOKAHEAD);
    } else if (summary.is_ll_k == PM_YES && decisions->k > summary.k) {
        pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                    "the grammar is LL(%u), but only strong LL(%u), so the predictive back ends "
                    "look %u tokens ahead",
                    summary.k, decisions->k, decisions->k);
    }
}

/* A resolver in front of a branch that no other competes with. */
static void report_idle_resolvers(pm_ll_work *work, pm_diagnostics *diagnostics) {
    const pm_decisions *decisions = pm_ll_decisions(work);
    for (pm_expr_id id = 0; id < work->grammar->exprs.count; id++) {
        const pm_expr *expr = work->grammar->exprs.items[id];
        if (expr->kind != PM_EXPR_RESOLVER || !pm_ll_is_reached(work, expr)) {
            continue;
        }
        bool is_contested = false;
        for (const pm_expr *outer = expr->parent; outer != NULL; outer = outer->parent) {
            is_contested |= pm_is_decision(outer) && decisions->of[outer->id]->conflicts.count > 0;
        }
        if (!is_contested) {
            pm_diagnose(diagnostics, PM_NOTE, expr->place,
                        "this IF resolver is host code and does not run; the next token decides");
        }
    }
}

static void report_chosen_points(pm_ll_work *work, pm_diagnostics *diagnostics) {
    const pm_sync_plan *plan = pm_ll_sync_plan(work);
    if (plan->has_marks) {
        return;
    }
    if (plan->points.count == 0) {
        pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                    "no SYNC is marked, and there is no list at which rd-sync could synchronise");
        return;
    }
    pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                "no SYNC is marked, so rd-sync synchronises at these places; `parsemark grammar "
                "sets` shows their anchors");
    for (uint32_t i = 0; i < PM_MIN(plan->points.count, SHOWN_PLACES); i++) {
        const pm_sync_point *point = plan->points.items[i];
        pm_diagnose_detail(diagnostics, "%s: %s",
                           pm_ll_name(work, pm_ll_owner(work, point->expr->production)),
                           pm_sync_point_describe(work, point));
    }
    if (plan->points.count > SHOWN_PLACES) {
        pm_diagnose_detail(diagnostics, "and %u more", plan->points.count - SHOWN_PLACES);
    }
}

static void report_predictions(const pm_descent_plan *plan, pm_diagnostics *diagnostics) {
    const pm_ll_work *work = plan->work;
    const uint32_t count = plan->summary.decisions[PM_MEANS_PREDICTION];
    if (count == 0) {
        return;
    }
    pm_diagnose(diagnostics, PM_NOTE, start_place(work),
                "recursive descent looks ahead without a bound at these places, which costs time");
    uint32_t shown = 0;
    for (pm_expr_id id = 0; id < work->grammar->exprs.count && shown < SHOWN_PLACES; id++) {
        const pm_decision *decision = work->decisions->of[id];
        if (decision != NULL && decision->means == PM_MEANS_PREDICTION) {
            pm_diagnose_detail(diagnostics, "%s: %s",
                               pm_ll_name(work, pm_ll_owner(work, decision->expr->production)),
                               pm_ll_quote(work, decision->expr));
            shown++;
        }
    }
    if (count > shown) {
        pm_diagnose_detail(diagnostics, "and %u more", count - shown);
    }
}

pm_top_down_summary pm_top_down_check(pm_generator *generator, pm_diagnostics *diagnostics) {
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_top_down_summary summary = pm_ll_classify(work);
    const pm_descent_plan *plan = pm_descent_plan_of(generator);
    report_left_recursions(work, plan->work != NULL, diagnostics);
    pm_ll_report_conflicts(work, diagnostics);
    report_lookahead(work, summary, diagnostics);
    report_idle_resolvers(work, diagnostics);
    if (plan->work != NULL) {
        report_predictions(plan, diagnostics);
        report_chosen_points(plan->work, diagnostics);
    }
    return summary;
}
