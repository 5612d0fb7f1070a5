/* The bottom-up half of `grammar check`. */
#include "emit/workbench.h"

#include "lr/explain/report.h"
#include "lr/wording.h"
#include "support/limits.h"

static pm_automaton_summary summarise(const pm_lr_method *method,
                                      const pm_lr_automaton *automaton) {
    if (automaton->limit != NULL) {
        return (pm_automaton_summary){.name = method->name, .in_class = PM_UNKNOWN};
    }
    const bool is_free = automaton->shift_reduce == 0 && automaton->reduce_reduce == 0;
    return (pm_automaton_summary){.name = method->name,
                                  .in_class = is_free ? PM_YES : PM_NO,
                                  .states = automaton->states.count,
                                  .shift_reduce = automaton->shift_reduce,
                                  .reduce_reduce = automaton->reduce_reduce,
                                  .is_built = true};
}

/* Past its limits, LR(1) is often still settled by LALR(1): merging states never removes a
 * conflict, and never makes a shift/reduce conflict. */
static pm_tristate class_above(const pm_lr_automaton *lalr) {
    if (lalr->limit != NULL) {
        return PM_UNKNOWN;
    }
    if (lalr->shift_reduce == 0 && lalr->reduce_reduce == 0) {
        return lalr->precedence_declines.rule == 0 ? PM_YES : PM_UNKNOWN;
    }
    return lalr->shift_reduce > 0 ? PM_NO : PM_UNKNOWN;
}

static void check_expectation(const pm_lr_automaton *lalr, pm_diagnostics *diagnostics) {
    const uint32_t shift_reduce = lalr->bnf->grammar->expected_shift_reduce;
    const uint32_t reduce_reduce = lalr->bnf->grammar->expected_reduce_reduce;
    if (pm_lr_conflicts_are_expected(lalr) ||
        (shift_reduce == PM_NOT_EXPECTED && reduce_reduce == PM_NOT_EXPECTED)) {
        return;
    }
    pm_diagnose(diagnostics, PM_WARNING, pm_lr_rule_place(lalr->bnf, 0),
                "the grammar has %u shift/reduce and %u reduce/reduce conflicts, but %%expect and "
                "%%expect-rr declare %u and %u",
                lalr->shift_reduce, lalr->reduce_reduce,
                shift_reduce == PM_NOT_EXPECTED ? 0 : shift_reduce,
                reduce_reduce == PM_NOT_EXPECTED ? 0 : reduce_reduce);
}

static void check_tables(pm_generator *generator, const pm_lr_method *method,
                         pm_diagnostics *diagnostics) {
    const pm_lr_automaton *lalr = pm_lr_automaton_for(generator, method);
    pm_lr_report_conflicts(generator, method, diagnostics);
    check_expectation(lalr, diagnostics);
    if (lalr->endless.rule != 0) {
        const pm_fit fit = pm_lr_fit_for(generator, method, &pm_lr_layouts[0]);
        pm_diagnose(diagnostics, PM_WARNING, fit.place, "%s", fit.reason);
    }
}

pm_bottom_up_summary pm_bottom_up_check(pm_generator *generator, pm_diagnostics *diagnostics) {
    pm_bottom_up_summary summary = {0};
    const pm_lr_method *standard = pm_lr_method_find("lalr");
    const pm_lr_automaton *lalr = pm_lr_automaton_for(generator, standard);
    const pm_place start = pm_lr_rule_place(lalr->bnf, 0);
    const char *noted_limit = NULL; /* all automata share that of LR(0) */
    for (uint32_t i = 0; i < pm_lr_method_count; i++) {
        const pm_lr_method *method = &pm_lr_methods[i];
        const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, method);
        pm_automaton_summary line = summarise(method, automaton);
        if (automaton->limit != NULL && automaton->limit != noted_limit) {
            noted_limit = automaton->limit;
            pm_diagnose(diagnostics, PM_NOTE, start,
                        "the %s automaton takes %s, which is the limit, so it was not built",
                        method->title, automaton->limit);
        }
        if (automaton->limit != NULL && method > standard) {
            line.in_class = class_above(lalr);
        }
        PM_PUSH(generator->pool, &summary.automata, line);
    }
    for (uint32_t i = 0; i < pm_lr_layout_count; i++) {
        const pm_lr_layout *layout = &pm_lr_layouts[i];
        const size_t bytes =
            lalr->limit == NULL ? pm_lr_table_for(generator, standard, layout)->bytes : 0;
        if (lalr->limit == NULL && bytes == 0) {
            pm_diagnose(diagnostics, PM_NOTE, start,
                        "the %s table has more than %u entries, which is the limit", layout->name,
                        PM_MAX_LR_TABLE_ENTRIES);
        }
        PM_PUSH(generator->pool, &summary.layouts, (pm_layout_summary){layout->name, bytes});
    }
    if (lalr->limit == NULL) {
        check_tables(generator, standard, diagnostics);
    }
    return summary;
}
