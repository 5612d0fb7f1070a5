/* An LR parser as recovery sees it, whatever its automaton and table layout.
 *
 * The parse loop of a generated back end has no recovery in it. At the first error it hands the
 * whole input to a pm_lr_recovery, which parses again from the start and keeps the history that it
 * needs. So valid input pays nothing, and every layout recovers alike. */
#ifndef PM_RUNTIME_LR_MACHINE_H
#define PM_RUNTIME_LR_MACHINE_H

#include "parsemark/backend.h"

typedef uint32_t pm_lr_state; /* 0 is the start */
typedef uint32_t pm_rule_id;  /* 0 is S' = S eof, which is never reduced */

typedef enum pm_lr_operation {
    PM_LR_ERROR,
    PM_LR_SHIFT,        /* to state `target` */
    PM_LR_REDUCE,       /* by rule `target` */
    PM_LR_SHIFT_REDUCE, /* the symbol completes rule `target`; the state between them is gone */
    PM_LR_ACCEPT
} pm_lr_operation;

typedef struct pm_lr_action {
    pm_lr_operation operation;
    uint32_t target;
} pm_lr_action;

typedef struct pm_lr_rule {
    pm_symbol_id left;
    uint32_t length;
    uint32_t right; /* where its symbols begin in `rule_symbols` */
} pm_lr_rule;

typedef struct pm_lr_item {
    pm_rule_id rule;
    uint32_t dot;
} pm_lr_item;

#define PM_UNDERIVABLE UINT32_MAX

typedef struct pm_lr_machine pm_lr_machine;
struct pm_lr_machine {
    /* For any terminal, and for a nonterminal just reduced. Merged lookaheads and default
     * reductions may reduce before an error shows, but a wrong token is never shifted. */
    pm_lr_action (*action)(const pm_lr_machine *self, pm_lr_state state, pm_symbol_id symbol);
    const void *tables; /* for `action` alone */
    uint32_t state_count;
    uint32_t terminal_count;
    uint32_t named_symbol_count; /* later symbols are helpers, which get no tree node */
    uint32_t symbol_count;
    uint32_t rule_count;
    const pm_lr_rule *rules;
    const pm_symbol_id *rule_symbols;
    const uint32_t *kernel_starts; /* state s has kernel_items[starts[s]] up to [starts[s + 1]] */
    const pm_lr_item *kernel_items;
    /* Per symbol, the fewest tokens it derives; PM_UNDERIVABLE if it needs one no scanner yields.
     */
    const uint32_t *shortest_lengths;
    const pm_rule_id *shortest_rules; /* per symbol, a rule that gets there without cycles */
    pm_symbol_id error_terminal;      /* Yacc's `error`, or PM_NO_SYMBOL */
    const uint8_t *ends_recovery; /* per rule, whether its action says yyerrok; NULL if none does */
};

/* Parses the whole request, valid or not, into an empty result; traces if the request asks. */
typedef pm_verdict pm_lr_recovery(const pm_lr_machine *machine, const pm_request *request,
                                  pm_result *result);

#endif
