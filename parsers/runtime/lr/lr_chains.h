/* Skipping unit rules in the LR loop; lr_parser.h says what stands in front of this.
 *
 * Where a chain of them ends depends on the state below it, its first symbol and the next token.
 * A table of all such triples would be huge, but an input meets few, so they are cached. */
#ifndef PM_RUNTIME_LR_CHAINS_H
#define PM_RUNTIME_LR_CHAINS_H

#include "runtime/lr/lr_entry.h"

enum {
    PM_LR_CHAIN_BITS = 11
};

/* A zeroed one is empty, since no key is 0. */
typedef struct pm_lr_chains {
    uint64_t keys[1 << PM_LR_CHAIN_BITS];
    pm_lr_entry ends[1 << PM_LR_CHAIN_BITS];
} pm_lr_chains;

static pm_lr_entry pm_lr_follow_chain(pm_lr_row_start gotos, pm_lr_column column,
                                      pm_token_kind kind) {
    const pm_lr_entry first_reduce = lr_machine.state_count;
    const pm_lr_entry first_fused = first_reduce + lr_machine.rule_count;
    for (;;) {
        const pm_lr_entry entry = PM_LR_ON_NONTERMINAL(lr_machine.tables, gotos, column);
        pm_rule_id rule = entry >= first_fused ? entry - first_fused : 0;
        if (entry < first_reduce && kind != 0) {
            const pm_lr_entry next =
                PM_LR_ON_TERMINAL(lr_machine.tables, entry, pm_lr_terminal_column(kind));
            rule = next >= first_reduce && next < first_fused ? next - first_reduce : 0;
        }
        if (rule == 0 || lr_rule_lengths[rule] != 1) {
            return entry;
        }
        column = lr_rule_columns[rule];
    }
}

/* The goto for the last left side that unit rules lead to from this column's. */
static inline pm_lr_entry pm_lr_skip_chain(pm_lr_chains *self, pm_lr_row_start gotos,
                                           pm_lr_column column, pm_token_kind kind) {
    /* The limits on a table's entries and on terminals keep the three apart. */
    const uint64_t key = (uint64_t)gotos << 36 | (uint64_t)column << 14 | (kind + 1U);
    const size_t slot = (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - PM_LR_CHAIN_BITS));
    if (self->keys[slot] != key) {
        self->keys[slot] = key;
        self->ends[slot] = pm_lr_follow_chain(gotos, column, kind);
    }
    return self->ends[slot];
}

#endif
