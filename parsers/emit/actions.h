/* Semantic actions in generated parsers. docs/actions.md describes them for grammar authors.
 *
 * Under generator->options.actions a strategy calls one of these before it writes its own code.
 * That defines `pm_actions`, whose functions the parser then calls:
 * runtime/actions/actions_top_down.h and runtime/actions/actions_bottom_up.h say when. */
#ifndef PM_EMIT_ACTIONS_H
#define PM_EMIT_ACTIONS_H

#include "emit/generator.h"

void pm_emit_top_down_actions(pm_generator *generator, pm_text *out);
void pm_emit_bottom_up_actions(pm_generator *generator, pm_text *out);

/* The nodes for which a top-down parser calls pm_actions_pass. */
static inline bool pm_actions_care_for(const pm_expr *expr) {
    return expr->kind == PM_EXPR_ACTION ||
           (expr->kind == PM_EXPR_SYMBOL && expr->code.text != NULL);
}

#endif
