/* Exact back ends must agree on every input, so each kind of settled conflict needs an argument.
 *
 * Shifting on a greedy token is what the grammar means, and all automata do it alike, because
 * shifts depend on the core alone.
 *
 * What precedence means is what it does to the canonical LR(1) automaton. A smaller automaton may
 * see a conflict in a context that has none, and if precedence then takes the shift away, valid
 * input is lost: so it is compared with the canonical one. */
#include "lr/catalog.h"
#include "lr/construct.h"
#include "lr/wording.h"
#include "support/limits.h"

static pm_fit fit_at(const pm_bnf *bnf, pm_rule_id rule, pm_fit_level level, const char *reason) {
    return (pm_fit){level, reason, pm_lr_rule_place(bnf, rule)};
}

/* The first conflict that is more than one reduction against the shift of a greedy token. */
static pm_lr_witness first_real_conflict(const pm_lr_automaton *automaton, pm_bitset greedy) {
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        PM_FOR_EACH_BIT(terminal, node->conflicts) {
            bool excused = pm_bitset_has(greedy, terminal);
            for (uint32_t i = 0; i < node->reduction_count; i++) {
                if (!pm_bitset_has(node->reductions[i].lookahead, terminal)) {
                    continue;
                }
                if (!excused) {
                    return (pm_lr_witness){node->reductions[i].rule, terminal};
                }
                excused = false;
            }
        }
    }
    return (pm_lr_witness){0};
}

pm_lr_witness pm_lr_first_lost_shift(pm_pool *pool, const pm_lr_automaton *automaton,
                                     const pm_lr_automaton *canonical) {
    const pm_lr_node **by_core =
        PM_NEW_ARRAY(pool, const pm_lr_node *, automaton->unresolved->states.count);
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        by_core[automaton->states.items[state].core] = &automaton->states.items[state];
    }
    for (pm_lr_state state = 0; state < canonical->states.count; state++) {
        const pm_lr_node *exact = &canonical->states.items[state];
        const pm_lr_node *merged = by_core[exact->core];
        if (merged == NULL || merged->reduction_count == 0) {
            continue;
        }
        const pm_lr_node *before = &automaton->unresolved->states.items[merged->origin];
        for (uint32_t i = 0; i < before->shift_count; i++) {
            const pm_symbol_id terminal = before->transitions[i].symbol;
            const pm_lr_action wanted = pm_lr_action_of(exact, terminal);
            const pm_lr_action got = pm_lr_action_of(merged, terminal);
            if (got.operation != wanted.operation ||
                (got.operation == PM_LR_REDUCE && got.target != wanted.target)) {
                const bool reduces = got.operation == PM_LR_REDUCE;
                return (pm_lr_witness){reduces ? got.target : merged->reductions[0].rule, terminal};
            }
        }
    }
    return (pm_lr_witness){0};
}

/* `on "x" in Production`. */
static const char *where(pm_pool *pool, const pm_bnf *bnf, pm_lr_witness witness) {
    return pm_format(pool, "on %s in %s", pm_lr_symbol_text(pool, bnf, witness.terminal),
                     pm_lr_production_name(bnf, witness.rule));
}

static pm_fit assess_precedence(pm_generator *generator, const pm_lr_method *method,
                                const pm_lr_automaton *automaton) {
    pm_pool *pool = generator->pool;
    const pm_bnf *bnf = automaton->bnf;
    const pm_lr_witness declined = automaton->precedence_declines;
    const pm_lr_method *strongest = &pm_lr_methods[pm_lr_method_count - 1];
    if (declined.rule == 0 || method == strongest) {
        return (pm_fit){.level = PM_FIT_EXACT};
    }
    const pm_lr_automaton *canonical = pm_lr_automaton_for(generator, strongest);
    if (canonical->limit != NULL) {
        return fit_at(bnf, declined.rule, PM_FIT_RESOLVED,
                      pm_format(pool,
                                "precedence settles a conflict %s, and the %s automaton is too "
                                "large to confirm that this loses no valid input",
                                where(pool, bnf, declined), strongest->title));
    }
    const pm_lr_witness lost = pm_lr_first_lost_shift(pool, automaton, canonical);
    if (lost.rule == 0) {
        return (pm_fit){.level = PM_FIT_EXACT};
    }
    return fit_at(bnf, lost.rule, PM_FIT_RESOLVED,
                  pm_format(pool,
                            "under %s, precedence also acts %s where %s has no conflict, so valid "
                            "input may be lost; use an %s- back end",
                            method->title, where(pool, bnf, lost), strongest->title,
                            strongest->prefix));
}

static pm_fit assess_method(pm_generator *generator, const pm_lr_method *method) {
    pm_pool *pool = generator->pool;
    const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, method);
    const pm_bnf *bnf = automaton->bnf;
    if (automaton->limit != NULL) {
        return fit_at(bnf, 0, PM_FIT_UNUSABLE,
                      pm_format(pool,
                                "the %s automaton of %s takes %s; use a smaller automaton or a "
                                "top-down back end",
                                method->title, pm_lr_production_name(bnf, 0), automaton->limit));
    }
    if (automaton->endless.rule != 0) {
        return fit_at(bnf, automaton->endless.rule, PM_FIT_RESOLVED,
                      pm_format(pool,
                                "under %s the parser would reduce for ever %s, and reports an "
                                "error instead; let every recursion and iteration take a token",
                                method->title, where(pool, bnf, automaton->endless)));
    }
    const pm_lr_witness conflict = first_real_conflict(automaton, generator->analysis->greedy);
    if (conflict.rule != 0) {
        return fit_at(bnf, conflict.rule, PM_FIT_RESOLVED,
                      pm_format(pool,
                                "under %s a conflict %s is settled for the shift or the earlier "
                                "rule; `grammar table --automaton %s --conflicts` has the remedy",
                                method->title, where(pool, bnf, conflict), method->name));
    }
    return assess_precedence(generator, method, automaton);
}

static pm_fit assess_size(pm_generator *generator, const pm_lr_method *method,
                          const pm_lr_layout *layout) {
    const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, method);
    const pm_bnf *bnf = automaton->bnf;
    /* No layout has more entries than this, so most tables need not be built to be judged. */
    const uint64_t most = (uint64_t)automaton->states.count * bnf->symbols.count;
    if (most <= PM_MAX_LR_TABLE_ENTRIES ||
        pm_lr_table_for(generator, method, layout)->machine.tables != NULL) {
        return (pm_fit){.level = PM_FIT_EXACT};
    }
    return fit_at(bnf, 0, PM_FIT_UNUSABLE,
                  pm_format(generator->pool,
                            "the %s %s table of %s has more than %u entries; use a smaller layout "
                            "or automaton",
                            layout->name, method->title, pm_lr_production_name(bnf, 0),
                            PM_MAX_LR_TABLE_ENTRIES));
}

pm_fit pm_lr_fit_for(pm_generator *generator, const pm_lr_method *method,
                     const pm_lr_layout *layout) {
    const pm_fit **cached = pm_lr_fit_cache(generator, method);
    if (*cached == NULL) {
        const pm_fit fit = assess_method(generator, method);
        *cached = pm_pool_copy(generator->pool, &fit, 1, sizeof fit);
    }
    if ((*cached)->level == PM_FIT_UNUSABLE) {
        return **cached;
    }
    const pm_fit size = assess_size(generator, method, layout);
    return size.level == PM_FIT_UNUSABLE ? size : **cached;
}
