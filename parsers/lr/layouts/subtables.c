#include "lr/layouts/subtables.h"

#include "lr/wording.h"

pm_lr_subtables pm_lr_subtables_of(pm_pool *pool, const pm_lr_table *table) {
    const size_t entry_count = table->machine.state_count + (size_t)2 * table->machine.rule_count;
    pm_lr_subtables self = {
        .pool = pool, .table = table, .texts = PM_NEW_ARRAY(pool, const char *, entry_count)};
    table->layout->storage->show(table, &self);
    return self;
}

pm_lr_subtable *pm_lr_subtables_add(pm_lr_subtables *self, const char *name) {
    pm_lr_subtable *subtable = PM_NEW(self->pool, pm_lr_subtable);
    subtable->name = name;
    PM_PUSH(self->pool, &self->list, subtable);
    return subtable;
}

pm_lr_subtable_row *pm_lr_subtables_add_row(const pm_lr_subtables *self, pm_lr_subtable *subtable,
                                            pm_lr_state state) {
    pm_lr_subtable_row row = {0};
    PM_PUSH(self->pool, &row.states, state);
    PM_PUSH(self->pool, &subtable->rows, row);
    return &subtable->rows.items[subtable->rows.count - 1];
}

static const char *action_text(pm_pool *pool, pm_lr_action action) {
    switch (action.operation) {
    case PM_LR_SHIFT:
        return pm_format(pool, "s%u", action.target);
    case PM_LR_REDUCE:
        return pm_format(pool, "r%u", action.target);
    case PM_LR_SHIFT_REDUCE:
        return pm_format(pool, "sr%u", action.target);
    default:
        return "acc";
    }
}

void pm_lr_subtables_add_entry(const pm_lr_subtables *self, pm_lr_subtable_row *row,
                               uint32_t column, pm_lr_entry entry) {
    if (entry == 0) {
        return;
    }
    if (self->texts[entry] == NULL) {
        self->texts[entry] = action_text(self->pool, pm_lr_decode(&self->table->machine, entry));
    }
    PM_PUSH(self->pool, &row->cells, (pm_lr_subtable_cell){column, self->texts[entry]});
}

static pm_lr_subtable_columns names(const pm_lr_subtables *self, pm_symbol_id first,
                                    pm_symbol_id end) {
    const pm_bnf *bnf = self->table->automaton->bnf;
    pm_lr_subtable_columns list = {0};
    for (pm_symbol_id symbol = first; symbol < end; symbol++) {
        if (symbol != bnf->accept) {
            pm_string_list column = {0};
            PM_PUSH(self->pool, &column, pm_lr_symbol_text(self->pool, bnf, symbol));
            PM_PUSH(self->pool, &list, column);
        }
    }
    return list;
}

pm_lr_subtable_columns pm_lr_subtables_terminals(const pm_lr_subtables *self) {
    return names(self, PM_TERMINAL_NONE + 1, self->table->machine.terminal_count);
}

pm_lr_subtable_columns pm_lr_subtables_nonterminals(const pm_lr_subtables *self) {
    return names(self, self->table->machine.terminal_count, self->table->machine.symbol_count);
}
