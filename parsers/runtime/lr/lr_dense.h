/* The action table as one matrix: a row for each state, terminals first in it. */
#ifndef PM_RUNTIME_LR_DENSE_H
#define PM_RUNTIME_LR_DENSE_H

#include "runtime/lr/lr_entry.h"

typedef struct pm_lr_dense {
    pm_lr_array entries;
    uint32_t terminal_columns;
    uint32_t columns;
} pm_lr_dense;

PM_ALWAYS_INLINE pm_lr_entry pm_lr_dense_on_terminal(const void *tables, pm_lr_state state,
                                                     pm_lr_column column) {
    const pm_lr_dense *self = tables;
    return pm_lr_array_in(&self->entries, column, (size_t)state * self->columns);
}

PM_ALWAYS_INLINE pm_lr_row_start pm_lr_dense_gotos(const void *tables, pm_lr_state state) {
    const pm_lr_dense *self = tables;
    return state * self->columns;
}

PM_ALWAYS_INLINE pm_lr_entry pm_lr_dense_on_nonterminal(const void *tables, pm_lr_row_start gotos,
                                                        pm_lr_column column) {
    const pm_lr_dense *self = tables;
    return pm_lr_array_in(&self->entries, (size_t)self->terminal_columns + column, gotos);
}

static inline pm_lr_action pm_lr_dense_action(const pm_lr_machine *machine, pm_lr_state state,
                                              pm_symbol_id symbol) {
    return pm_lr_look_up(machine, state, symbol, pm_lr_dense_on_terminal, pm_lr_dense_gotos,
                         pm_lr_dense_on_nonterminal);
}

#endif
