/* The action table as lists that are searched in order. The last action of a list matches any
 * symbol: for terminals it is the state's commonest reduction, or else an error. A reduction made
 * on a wrong token only puts the error off until the next shift. */
#ifndef PM_RUNTIME_LR_LIST_H
#define PM_RUNTIME_LR_LIST_H

#include "runtime/lr/lr_entry.h"

typedef struct pm_lr_lists {
    pm_lr_array starts;  /* per state; equal lists are stored once */
    pm_lr_array columns; /* rising within a list, which `any` ends */
    pm_lr_array entries;
    pm_lr_column any; /* above every column */
} pm_lr_lists;

typedef struct pm_lr_list {
    pm_lr_lists terminals;
    pm_lr_lists nonterminals;
} pm_lr_list;

PM_ALWAYS_INLINE pm_lr_entry pm_lr_lists_at(const pm_lr_lists *self, pm_lr_row_start start,
                                            pm_lr_column column) {
    for (size_t at = start;; at++) {
        const pm_lr_column listed = pm_lr_array_at(&self->columns, at);
        if (listed == column || listed == self->any) {
            return pm_lr_array_at(&self->entries, at);
        }
    }
}

PM_ALWAYS_INLINE pm_lr_entry pm_lr_list_on_terminal(const void *tables, pm_lr_state state,
                                                    pm_lr_column column) {
    const pm_lr_list *self = tables;
    return pm_lr_lists_at(&self->terminals, pm_lr_array_at(&self->terminals.starts, state), column);
}

PM_ALWAYS_INLINE pm_lr_row_start pm_lr_list_gotos(const void *tables, pm_lr_state state) {
    const pm_lr_list *self = tables;
    return pm_lr_array_at(&self->nonterminals.starts, state);
}

PM_ALWAYS_INLINE pm_lr_entry pm_lr_list_on_nonterminal(const void *tables, pm_lr_row_start gotos,
                                                       pm_lr_column column) {
    const pm_lr_list *self = tables;
    return pm_lr_lists_at(&self->nonterminals, gotos, column);
}

static inline pm_lr_action pm_lr_list_action(const pm_lr_machine *machine, pm_lr_state state,
                                             pm_symbol_id symbol) {
    return pm_lr_look_up(machine, state, symbol, pm_lr_list_on_terminal, pm_lr_list_gotos,
                         pm_lr_list_on_nonterminal);
}

#endif
