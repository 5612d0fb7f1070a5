/* The tables that tell an LR parser's attribute stack what each reduction means. */
#ifndef PM_RUNTIME_ACTION_RULES_H
#define PM_RUNTIME_ACTION_RULES_H

#include "parsemark/backend.h"

#define PM_NO_ACTION UINT32_MAX

/* A symbol on the stack whose attribute goes into a variable. */
typedef struct pm_action_binding {
    uint32_t node;
    uint32_t distance; /* from the top, which is 1 */
} pm_action_binding;

typedef struct pm_action_rule {
    pm_symbol_id production; /* of the grammar, also when the rule is a helper's */
    uint32_t length;
    uint32_t depth;  /* symbols on the stack since the production began */
    uint32_t action; /* a node, or PM_NO_ACTION */
    uint32_t first_binding;
    uint32_t binding_count;
    bool needs_frame;
    bool ends_production;
} pm_action_rule;

#endif
