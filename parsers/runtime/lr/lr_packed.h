/* The action table with rows and columns merged wherever their entries do not clash.
 *
 * Merging fills a state's error entries with other states' actions, so a bit for each state and
 * terminal tells which are its own. Nonterminals need none: the parser asks only for transitions
 * that exist. */
#ifndef PM_RUNTIME_LR_PACKED_H
#define PM_RUNTIME_LR_PACKED_H

#include "runtime/lr/lr_entry.h"

typedef struct pm_lr_merged {
    pm_lr_array entries;
    pm_lr_array rows;    /* per state, where its row begins */
    pm_lr_array columns; /* per column, its place in a row; left out if none were merged */
} pm_lr_merged;

typedef struct pm_lr_packed {
    pm_lr_merged terminals;
    pm_lr_merged nonterminals;
    pm_lr_array valid;      /* bytes of eight columns, the first in the lowest bit */
    pm_lr_array valid_rows; /* per state, where its bytes begin; left out if none are shared */
    uint32_t valid_row_bytes;
} pm_lr_packed;

PM_ALWAYS_INLINE pm_lr_entry pm_lr_merged_at(const pm_lr_merged *self, pm_lr_row_start row,
                                             pm_lr_column column) {
    const size_t place = self->columns.width == 0 ? column : pm_lr_array_at(&self->columns, column);
    return pm_lr_array_in(&self->entries, place, row);
}

PM_ALWAYS_INLINE pm_lr_entry pm_lr_packed_on_terminal(const void *tables, pm_lr_state state,
                                                      pm_lr_column column) {
    const pm_lr_packed *self = tables;
    const size_t row = self->valid_rows.width == 0 ? (size_t)state * self->valid_row_bytes
                                                   : pm_lr_array_at(&self->valid_rows, state);
    if ((pm_lr_array_at(&self->valid, row + column / 8) >> column % 8 & 1) == 0) {
        return 0;
    }
    return pm_lr_merged_at(&self->terminals, pm_lr_array_at(&self->terminals.rows, state), column);
}

PM_ALWAYS_INLINE pm_lr_row_start pm_lr_packed_gotos(const void *tables, pm_lr_state state) {
    const pm_lr_packed *self = tables;
    return pm_lr_array_at(&self->nonterminals.rows, state);
}

PM_ALWAYS_INLINE pm_lr_entry pm_lr_packed_on_nonterminal(const void *tables, pm_lr_row_start gotos,
                                                         pm_lr_column column) {
    const pm_lr_packed *self = tables;
    return pm_lr_merged_at(&self->nonterminals, gotos, column);
}

static inline pm_lr_action pm_lr_packed_action(const pm_lr_machine *machine, pm_lr_state state,
                                               pm_symbol_id symbol) {
    return pm_lr_look_up(machine, state, symbol, pm_lr_packed_on_terminal, pm_lr_packed_gotos,
                         pm_lr_packed_on_nonterminal);
}

#endif
