/* A grammar that strong LL(k) suits gets the textbook parser. Any other is reshaped.
 *
 * A reshaped Yacc grammar follows the LALR(1) automaton, so it has exactly that parser's language
 * and trees, and is as exact as that. Any other keeps its whole language, and where an input has
 * several trees the first branch that leads to one wins, as in rd-backtrack and in ANTLR. */
#include "ll/descent_plan.h"

#include "ll/level_decisions.h"
#include "ll/recursion.h"
#include "ll/reshape/reshape.h"
#include "ll/table.h"
#include "lr/catalog.h"
#include "lr/construct.h"

static const pm_lr_method *lalr(void) {
    return pm_lr_method_find("lalr1");
}

/* NULL unless the grammar's meaning is that of its LALR(1) parser, and that can be built. */
static const pm_lr_automaton *automaton_to_follow(pm_generator *generator) {
    if (generator->grammar->notation != PM_NOTATION_YACC) {
        return NULL;
    }
    const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, lalr());
    return automaton->limit == NULL ? automaton : NULL;
}

const pm_expr *pm_ll_precedence_witness(pm_generator *generator) {
    const pm_grammar *grammar = generator->grammar;
    pm_symbol_id ranked = 0;
    while (ranked < grammar->terminal_count && grammar->symbols.items[ranked].precedence == 0) {
        ranked++;
    }
    if (ranked == grammar->terminal_count) {
        return NULL;
    }
    const pm_lr_automaton *automaton = automaton_to_follow(generator);
    if (automaton == NULL) {
        return grammar->symbols.items[grammar->start].body;
    }
    const pm_rule_id rule = automaton->precedence_declines.rule != 0
                                ? automaton->precedence_declines.rule
                                : automaton->precedence_shifts.rule;
    return automaton->bnf->rules.items[rule].alternative;
}

static bool suits_fixed_lookahead(pm_generator *generator) {
    pm_ll_work *work = pm_ll_work_of(generator);
    if (pm_ll_left_recursions(work)->list.count > 0 ||
        generator->grammar->notation == PM_NOTATION_ANTLR ||
        pm_ll_precedence_witness(generator) != NULL) {
        return false;
    }
    const pm_decisions *decisions = pm_ll_decisions(work);
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        if (decisions->in_conflict.items[i]->means == PM_MEANS_ORDER) {
            return false;
        }
    }
    return !decisions->depends_on_context || pm_ll_table_fits(generator);
}

static const char *name_at(const pm_ll_work *work, const pm_expr *expr) {
    return pm_ll_name(work, pm_ll_owner(work, expr->production));
}

/* An `IF` in front of a branch at a decision that prediction makes in its place, or NULL. */
static const pm_expr *ignored_resolver(const pm_decision *decision) {
    for (pm_branch branch = 0; branch < decision->expr->children.count; branch++) {
        const pm_expr *resolver = pm_ll_leading_resolver(pm_branch_expr(decision->expr, branch));
        if (resolver != NULL && decision->means >= PM_MEANS_PREDICTION) {
            return resolver;
        }
    }
    return NULL;
}

static pm_fit assess_decisions(const pm_ll_work *work) {
    for (pm_expr_id id = 0; id < work->grammar->exprs.count; id++) {
        const pm_decision *decision = work->decisions->of[id];
        const pm_expr *resolver = decision != NULL ? ignored_resolver(decision) : NULL;
        if (resolver != NULL) {
            return (pm_fit){PM_FIT_RESOLVED,
                            pm_format(work->pool,
                                      "the IF resolver in %s is host code and does not run; "
                                      "lookahead decides, so input that the resolver forbids may "
                                      "be accepted",
                                      name_at(work, resolver)),
                            resolver->place};
        }
        if (decision != NULL && decision->means == PM_MEANS_ORDER) {
            return (pm_fit){PM_FIT_RESOLVED,
                            pm_format(work->pool,
                                      "a round of an iteration can read nothing, so %s takes a "
                                      "token wherever it can, and may lose input; let every round "
                                      "take a token",
                                      name_at(work, decision->expr)),
                            decision->expr->place};
        }
    }
    return (pm_fit){.level = PM_FIT_EXACT};
}

static pm_fit lalr_fit(pm_generator *generator) {
    pm_fit fit = pm_lr_fit_for(generator, lalr(), pm_lr_layout_find("list"));
    /* The size of a table does not matter here, but it hides the rest of the answer. */
    fit.level = PM_MIN(fit.level, PM_FIT_RESOLVED);
    return fit;
}

/* Where recursion can go round without reading, only settling the conflicts bounds it. */
static bool keeps_conflicts(pm_generator *generator, const pm_lr_automaton *automaton) {
    return automaton != NULL && generator->grammar->wants_glr &&
           lalr_fit(generator).level != PM_FIT_EXACT &&
           !pm_lr_find_recursions(generator->pool, automaton->bnf).silent;
}

static pm_fit assess_reshaped(pm_generator *generator, const pm_ll_work *work,
                              const pm_lr_automaton *automaton) {
    if (keeps_conflicts(generator, automaton)) {
        return (pm_fit){PM_FIT_RESOLVED,
                        "conflicts stay, as under %glr-parser, but of several readings the first "
                        "alternative wins, whatever %dprec or a shift would prefer",
                        lalr_fit(generator).place};
    }
    if (automaton != NULL) {
        /* With the same reason, fuzzing holds the two to each other. */
        return lalr_fit(generator);
    }
    const pm_expr *ranked = pm_ll_precedence_witness(generator);
    if (ranked != NULL) {
        return (pm_fit){PM_FIT_RESOLVED,
                        "precedence is ignored, since the LALR(1) automaton that gives it its "
                        "meaning is past the limit",
                        ranked->place};
    }
    return assess_decisions(work);
}

static pm_fit refusal(const pm_ll_work *work, const pm_left_recursion *recursion, const char *why) {
    return (pm_fit){PM_FIT_UNUSABLE,
                    pm_format(work->pool, "%s is left-recursive (%s), %s",
                              name_at(work, recursion->call), recursion->cycle, why),
                    recursion->call->place};
}

static pm_fit reshape(pm_generator *generator, pm_descent_plan *plan) {
    pm_ll_work *written = pm_ll_work_of(generator);
    const pm_left_recursions *recursions = pm_ll_left_recursions(written);
    if (generator->options.actions && recursions->list.count > 0) {
        return refusal(written, &recursions->list.items[0],
                       "so its actions cannot run from the top down; write it as an iteration, or "
                       "use an LR back end");
    }
    const pm_lr_automaton *automaton = automaton_to_follow(generator);
    const pm_reshaped reshaped =
        pm_ll_reshape(written, automaton, keeps_conflicts(generator, automaton));
    if (reshaped.work == NULL) {
        const pm_symbol *start = &written->grammar->symbols.items[written->grammar->start];
        return (pm_fit){PM_FIT_UNUSABLE,
                        pm_format(written->pool,
                                  "unfolding the left recursion and precedence of %s takes more "
                                  "steps than the limit allows; use an LR back end",
                                  start->name),
                        start->place};
    }
    /* An automaton bounds how often hidden left recursion goes round; nothing else does. */
    const pm_left_recursions *hidden = pm_ll_left_recursions(reshaped.work);
    if (automaton == NULL && hidden->list.count > 0) {
        return refusal(
            reshaped.work, &hidden->list.items[0],
            pm_format(generator->pool,
                      "behind a production that can be empty; let that take a token and make its "
                      "call optional, or %s",
                      generator->grammar->notation == PM_NOTATION_ANTLR
                          ? "use glr"
                          : "let `parsemark grammar rewrite` remove the recursion"));
    }
    pm_ll_decide_levels(reshaped.work, automaton != NULL, reshaped.refuses_tokens);
    plan->work = reshaped.work;
    plan->summary.left_recursive_productions = pm_bitset_count(recursions->productions);
    plan->summary.shared_prefixes = reshaped.shared_prefixes;
    return assess_reshaped(generator, reshaped.work, automaton);
}

const pm_descent_plan *pm_descent_plan_of(pm_generator *generator) {
    pm_ll_work *written = pm_ll_work_of(generator);
    if (written->descent_plan != NULL) {
        return written->descent_plan;
    }
    pm_descent_plan *plan = PM_NEW(generator->pool, pm_descent_plan);
    if (suits_fixed_lookahead(generator)) {
        plan->work = written;
        plan->fit.level = PM_FIT_EXACT;
    } else {
        plan->fit = reshape(generator, plan);
    }
    for (pm_expr_id id = 0; plan->work != NULL && id < plan->work->grammar->exprs.count; id++) {
        if (plan->work->decisions->of[id] != NULL) {
            plan->summary.decisions[plan->work->decisions->of[id]->means]++;
        }
    }
    written->descent_plan = plan;
    return plan;
}

bool pm_descent_predicts(const pm_descent_plan *self) {
    for (pm_expr_id id = 0; self->work != NULL && id < self->work->grammar->exprs.count; id++) {
        const pm_decision *decision = pm_ll_decisions(self->work)->of[id];
        for (uint32_t i = 0; decision != NULL && i < decision->cases.count; i++) {
            if (decision->cases.items[i].means == PM_MEANS_PREDICTION) {
                return true;
            }
        }
    }
    return false;
}
