/* Builds what runtime/lr/lr_list.h reads. */
#include "lr/layouts/subtables.h"

#include "runtime/lr/lr_list.h"
#include "support/interner.h"

/* `defaults` may be NULL, for lists that all end in an error. */
static pm_lr_lists add_lists(pm_lr_table *table, const char *name, const pm_lr_matrix *matrix,
                             const pm_lr_entry *defaults, pm_pool *scratch) {
    const pm_index_list starts = pm_lr_zeros(scratch, matrix->row_count);
    pm_index_list columns = {0};
    pm_index_list entries = {0};
    pm_interner known = {.pool = scratch};
    pm_index_list known_starts = {0};
    pm_lr_row list = {0};
    for (pm_lr_state state = 0; state < matrix->row_count; state++) {
        const pm_lr_row *row = &matrix->rows[state];
        const pm_lr_entry otherwise = defaults != NULL ? defaults[state] : 0;
        list.count = 0;
        for (uint32_t i = 0; i < row->count; i++) {
            if (row->items[i].entry != otherwise) {
                PM_PUSH(scratch, &list, row->items[i]);
            }
        }
        PM_PUSH(scratch, &list, (pm_lr_cell){matrix->column_count, otherwise});
        const uint32_t id = pm_interner_add(&known, list.items, list.count * sizeof(pm_lr_cell));
        if (id >= known_starts.count) {
            PM_PUSH(scratch, &known_starts, columns.count);
            for (uint32_t i = 0; i < list.count; i++) {
                PM_PUSH(scratch, &columns, list.items[i].column);
                PM_PUSH(scratch, &entries, list.items[i].entry);
            }
        }
        starts.items[state] = known_starts.items[id];
    }
    pm_lr_lists lists;
    lists.starts = pm_lr_table_add_array(table, pm_format(table->pool, "%s.starts", name),
                                         "per state, where its list begins", starts, 2);
    lists.columns = pm_lr_table_add_array(table, pm_format(table->pool, "%s.columns", name),
                                          "the symbol of each listed action", columns, 1);
    lists.entries = pm_lr_table_add_array(table, pm_format(table->pool, "%s.entries", name),
                                          "the listed actions", entries, table->entry_width);
    lists.any =
        pm_lr_table_add_number(table, pm_format(table->pool, "%s.any", name), matrix->column_count);
    return lists;
}

static const void *lay_out(pm_lr_table *table, const pm_lr_actions *actions, pm_pool *scratch) {
    if (actions->terminals.rows == NULL) {
        return NULL;
    }
    pm_lr_list *list = PM_NEW(table->pool, pm_lr_list);
    list->terminals =
        add_lists(table, "terminals", &actions->terminals, actions->defaults, scratch);
    list->nonterminals = add_lists(table, "nonterminals", &actions->nonterminals, NULL, scratch);
    return list;
}

static void show_lists(pm_lr_subtables *subtables, const char *name, pm_lr_subtable_columns symbols,
                       const pm_lr_lists *lists) {
    pm_lr_subtable *subtable = pm_lr_subtables_add(subtables, name);
    subtable->is_list = true;
    subtable->columns = symbols;
    pm_string_list any = {0};
    PM_PUSH(subtables->pool, &any, "*");
    PM_PUSH(subtables->pool, &subtable->columns, any);
    for (pm_lr_state state = 0; state < subtables->table->machine.state_count; state++) {
        pm_lr_subtable_row *row = pm_lr_subtables_add_row(subtables, subtable, state);
        uint32_t at = pm_lr_array_at(&lists->starts, state);
        for (bool is_last = false; !is_last; at++) {
            const pm_lr_column column = pm_lr_array_at(&lists->columns, at);
            const pm_lr_entry entry = pm_lr_array_at(&lists->entries, at);
            is_last = column == lists->any;
            pm_lr_subtables_add_entry(subtables, row, column, entry);
            if (entry == 0) {
                PM_PUSH(subtables->pool, &row->cells, (pm_lr_subtable_cell){column, "error"});
            }
        }
    }
}

static void show(const pm_lr_table *table, pm_lr_subtables *subtables) {
    const pm_lr_list *list = table->machine.tables;
    show_lists(subtables, "terminals", pm_lr_subtables_terminals(subtables), &list->terminals);
    show_lists(subtables, "nonterminals", pm_lr_subtables_nonterminals(subtables),
               &list->nonterminals);
}

const pm_lr_storage pm_lr_list_storage = {"list", pm_lr_list_action, lay_out, show};
