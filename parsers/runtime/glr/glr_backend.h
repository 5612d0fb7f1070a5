/* Defines parse_tokens for the `glr_tables` that the including file has defined, with `pm_actions`
 * and its functions under PM_ACTIONS. */
#ifndef PM_RUNTIME_GLR_BACKEND_H
#define PM_RUNTIME_GLR_BACKEND_H

#include "runtime/glr/glr_parser.h"

#if PM_ACTIONS
/* Actions run when the parse is over, and only those of the chosen reading. */
static void pm_glr_run_action(void *actions, pm_rule_id rule) {
    if (rule == 0) {
        pm_actions_shift(actions);
    } else {
        pm_actions_reduce(actions, rule);
    }
}
#elif !PM_TRACE
static void pm_glr_run_specialised(pm_glr_stack *stack) {
    pm_glr_run_alone(&glr_tables, stack, PM_TREE);
}
#endif

static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {
    pm_glr_setup setup = {.tables = &glr_tables, .builds_tree = PM_TREE, .traces = PM_TRACE};
#if PM_ACTIONS
    pm_actions actions = pm_actions_start(request, result);
    const pm_glr_listener listener = {pm_glr_run_action, &actions};
    setup.listener = &listener;
    const pm_verdict verdict = pm_glr_parse(&setup, request, result);
    pm_actions_finish(&actions);
    return verdict;
#else
#if !PM_TRACE
    setup.run_alone = pm_glr_run_specialised;
#endif
    return pm_glr_parse(&setup, request, result);
#endif
}

#endif
