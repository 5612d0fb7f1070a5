/* What all layouts of an LR action table share: arrays as wide as the grammar needs, the encoding
 * of an entry, and the numbering of columns.
 *
 * With S states and R rules, an entry is
 *     0           error (no shift leads to state 0)
 *     s           shift to state s
 *     S + r       reduce by rule r; accept for rule 0
 *     S + R + r   shift, then reduce by rule r
 *
 * Terminals and nonterminals each count their columns from 0. `none` and S' have no column.
 * Generated tables are constants, so the compiler folds away every test of a width. */
#ifndef PM_RUNTIME_LR_ENTRY_H
#define PM_RUNTIME_LR_ENTRY_H

#include "runtime/common/hints.h"
#include "runtime/common/observe.h"
#include "runtime/lr/lr_machine.h"

typedef uint32_t pm_lr_entry;
typedef uint32_t pm_lr_column;
typedef uint32_t pm_lr_row_start; /* where a state's entries begin */

typedef struct pm_lr_array {
    const void *items;
    uint32_t width; /* 1, 2 or 4 bytes; 0 for an array that was left out */
} pm_lr_array;

PM_ALWAYS_INLINE uint32_t pm_lr_array_at(const pm_lr_array *self, size_t index) {
    switch (self->width) {
    case 1:
        return ((const uint8_t *)self->items)[index];
    case 2:
        return ((const uint16_t *)self->items)[index];
    default:
        return ((const uint32_t *)self->items)[index];
    }
}

/* The item at `early + late`. `early` is known sooner, so it is added to the address while the
 * processor still waits for `late`. */
PM_ALWAYS_INLINE uint32_t pm_lr_array_in(const pm_lr_array *self, size_t early, size_t late) {
    pm_lr_array rest = {(const char *)self->items + early * self->width, self->width};
    PM_OPAQUE(rest.items);
    return pm_lr_array_at(&rest, late);
}

static inline pm_lr_column pm_lr_terminal_column(pm_symbol_id terminal) {
    return terminal - 1;
}

static inline pm_lr_column pm_lr_nonterminal_column(const pm_lr_machine *machine,
                                                    pm_symbol_id symbol) {
    return symbol - machine->terminal_count - (symbol > machine->named_symbol_count ? 1U : 0U);
}

static inline pm_lr_action pm_lr_decode(const pm_lr_machine *machine, pm_lr_entry entry) {
    if (entry < machine->state_count) {
        return (pm_lr_action){entry == 0 ? PM_LR_ERROR : PM_LR_SHIFT, entry};
    }
    const pm_rule_id rule = entry - machine->state_count;
    if (rule < machine->rule_count) {
        return (pm_lr_action){rule == 0 ? PM_LR_ACCEPT : PM_LR_REDUCE, rule};
    }
    return (pm_lr_action){PM_LR_SHIFT_REDUCE, rule - machine->rule_count};
}

/* A layout is three functions: one for terminals, one that finds a state's gotos, and one that
 * looks in those for a nonterminal. */
typedef pm_lr_row_start pm_lr_goto_finder(const void *tables, pm_lr_state state);
typedef pm_lr_entry pm_lr_goto_lookup(const void *tables, pm_lr_row_start gotos,
                                      pm_lr_column column);
typedef pm_lr_entry pm_lr_lookup(const void *tables, pm_lr_state state, pm_lr_column column);

PM_ALWAYS_INLINE pm_lr_action pm_lr_look_up(const pm_lr_machine *machine, pm_lr_state state,
                                            pm_symbol_id symbol, pm_lr_lookup *on_terminal,
                                            pm_lr_goto_finder *gotos,
                                            pm_lr_goto_lookup *on_nonterminal) {
    pm_lr_entry entry = 0;
    if (symbol >= machine->terminal_count) {
        entry = on_nonterminal(machine->tables, gotos(machine->tables, state),
                               pm_lr_nonterminal_column(machine, symbol));
    } else if (symbol != 0) {
        entry = on_terminal(machine->tables, state, pm_lr_terminal_column(symbol));
    }
    PM_OBSERVE_PARSER(state, machine->state_count, entry);
    return pm_lr_decode(machine, entry);
}

#endif
