/* Builds what runtime/lr/lr_dense.h reads. */
#include "lr/layouts/subtables.h"

#include "runtime/lr/lr_dense.h"
#include "support/limits.h"

static const void *lay_out(pm_lr_table *table, const pm_lr_actions *actions, pm_pool *scratch) {
    const uint32_t terminal_columns = actions->terminals.column_count;
    const uint32_t columns = terminal_columns + actions->nonterminals.column_count;
    const size_t count = (size_t)actions->terminals.row_count * columns;
    if (count > PM_MAX_LR_TABLE_ENTRIES) {
        table->bytes = count * table->entry_width;
        return NULL;
    }
    const pm_index_list entries = pm_lr_zeros(scratch, (uint32_t)count);
    for (size_t state = 0; state < actions->terminals.row_count; state++) {
        pm_lr_entry *row = entries.items + state * columns;
        pm_lr_spread(&actions->terminals.rows[state], row);
        pm_lr_spread(&actions->nonterminals.rows[state], row + terminal_columns);
    }
    pm_lr_dense *dense = PM_NEW(table->pool, pm_lr_dense);
    dense->entries = pm_lr_table_add_array(table, "entries",
                                           "a row for each state: terminals, then nonterminals",
                                           entries, table->entry_width);
    dense->terminal_columns = pm_lr_table_add_number(table, "terminal_columns", terminal_columns);
    dense->columns = pm_lr_table_add_number(table, "columns", columns);
    return dense;
}

static void show(const pm_lr_table *table, pm_lr_subtables *subtables) {
    const pm_lr_dense *dense = table->machine.tables;
    pm_lr_subtable *subtable = pm_lr_subtables_add(subtables, "actions");
    subtable->columns = pm_lr_subtables_terminals(subtables);
    PM_APPEND(subtables->pool, &subtable->columns, pm_lr_subtables_nonterminals(subtables));
    for (pm_lr_state state = 0; state < table->machine.state_count; state++) {
        pm_lr_subtable_row *row = pm_lr_subtables_add_row(subtables, subtable, state);
        for (uint32_t column = 0; column < dense->columns; column++) {
            pm_lr_subtables_add_entry(
                subtables, row, column,
                pm_lr_array_at(&dense->entries, (size_t)state * dense->columns + column));
        }
    }
}

const pm_lr_storage pm_lr_dense_storage = {"dense", pm_lr_dense_action, lay_out, show};
