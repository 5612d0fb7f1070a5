/* Builds what runtime/lr/lr_packed.h reads. Merged columns and shared validity bits each cost an
 * array to find them by, so each is used only where it saves more than that. */
#include "lr/layouts/merge.h"
#include "lr/layouts/subtables.h"

#include "emit/c_writer.h"
#include "runtime/lr/lr_packed.h"
#include "support/interner.h"

typedef struct packing {
    pm_lr_matrix merged;
    const uint32_t *rows;    /* NULL if it passed the limit */
    const uint32_t *columns; /* NULL if they are not merged */
} packing;

static packing then_columns(pm_pool *pool, const pm_lr_merging *rows) {
    if (rows->places == NULL) {
        return (packing){0};
    }
    const pm_lr_matrix turned = pm_lr_transpose(pool, &rows->merged);
    const pm_lr_merging columns = pm_lr_merge_rows(pool, &turned);
    return (packing){pm_lr_transpose(pool, &columns.merged), rows->places, columns.places};
}

static packing columns_then_rows(pm_pool *pool, const pm_lr_matrix *matrix) {
    const pm_lr_matrix turned = pm_lr_transpose(pool, matrix);
    const pm_lr_merging columns = pm_lr_merge_rows(pool, &turned);
    if (columns.places == NULL) {
        return (packing){0};
    }
    const pm_lr_matrix narrow = pm_lr_transpose(pool, &columns.merged);
    const pm_lr_merging rows = pm_lr_merge_rows(pool, &narrow);
    return (packing){rows.merged, rows.places, columns.places};
}

static size_t bytes_of(const packing *self, const pm_lr_matrix *matrix, uint32_t entry_width) {
    if (self->rows == NULL) {
        return SIZE_MAX;
    }
    const size_t width = self->merged.column_count;
    const size_t entries = self->merged.row_count * width;
    return entries * entry_width +
           (size_t)matrix->row_count * PM_MAX(2, pm_c_size_for(entries - width)) +
           (self->columns != NULL ? (size_t)matrix->column_count * pm_c_size_for(width - 1) : 0);
}

static packing smallest_packing(pm_pool *pool, const pm_lr_matrix *matrix, uint32_t entry_width) {
    const pm_lr_merging rows = pm_lr_merge_rows(pool, matrix);
    const packing candidates[] = {{rows.merged, rows.places, NULL},
                                  then_columns(pool, &rows),
                                  columns_then_rows(pool, matrix)};
    const packing *best = &candidates[0];
    for (size_t i = 1; i < PM_COUNT_OF(candidates); i++) {
        if (bytes_of(&candidates[i], matrix, entry_width) < bytes_of(best, matrix, entry_width)) {
            best = &candidates[i];
        }
    }
    return *best;
}

static pm_lr_merged add_merged(pm_lr_table *table, const char *name, const pm_lr_matrix *matrix,
                               const packing *packed, pm_pool *scratch) {
    const uint32_t width = packed->merged.column_count;
    const pm_index_list entries = pm_lr_zeros(scratch, packed->merged.row_count * width);
    for (uint32_t row = 0; row < packed->merged.row_count; row++) {
        pm_lr_spread(&packed->merged.rows[row], entries.items + (size_t)row * width);
    }
    const pm_index_list rows = pm_lr_zeros(scratch, matrix->row_count);
    for (pm_lr_state state = 0; state < matrix->row_count; state++) {
        rows.items[state] = packed->rows[state] * width;
    }
    pm_lr_merged merged = {0};
    merged.entries = pm_lr_table_add_array(
        table, pm_format(table->pool, "%s.entries", name),
        pm_format(table->pool, "%u merged rows of %u columns", packed->merged.row_count, width),
        entries, table->entry_width);
    merged.rows = pm_lr_table_add_array(table, pm_format(table->pool, "%s.rows", name),
                                        "per state, where its row begins", rows, 2);
    if (packed->columns != NULL) {
        const pm_index_list columns = pm_lr_zeros(scratch, matrix->column_count);
        memcpy(columns.items, packed->columns, columns.count * sizeof(uint32_t));
        merged.columns = pm_lr_table_add_array(table, pm_format(table->pool, "%s.columns", name),
                                               "per symbol, its place in a row", columns, 1);
    }
    return merged;
}

static void add_validity(pm_lr_table *table, const pm_lr_matrix *terminals, pm_lr_packed *packed,
                         pm_pool *scratch) {
    const uint32_t row_bytes = (terminals->column_count + 7) / 8;
    const pm_index_list all = pm_lr_zeros(scratch, terminals->row_count * row_bytes);
    const pm_index_list starts = pm_lr_zeros(scratch, terminals->row_count);
    pm_index_list distinct = {0};
    pm_interner known = {.pool = scratch};
    for (pm_lr_state state = 0; state < terminals->row_count; state++) {
        uint32_t *bytes = all.items + (size_t)state * row_bytes;
        for (uint32_t i = 0; i < terminals->rows[state].count; i++) {
            const pm_lr_cell cell = terminals->rows[state].items[i];
            bytes[cell.column / 8] |= (cell.entry != 0 ? 1U : 0U) << cell.column % 8;
        }
        starts.items[state] = pm_interner_add(&known, bytes, row_bytes * sizeof *bytes) * row_bytes;
        if (starts.items[state] == distinct.count) {
            for (uint32_t i = 0; i < row_bytes; i++) {
                PM_PUSH(scratch, &distinct, bytes[i]);
            }
        }
    }
    const size_t index_bytes = (size_t)starts.count * PM_MAX(2, pm_c_size_for(distinct.count));
    const bool shares = distinct.count + index_bytes < all.count;
    packed->valid = pm_lr_table_add_array(table, "valid", "a bit for each terminal with an action",
                                          shares ? distinct : all, 1);
    if (shares) {
        packed->valid_rows = pm_lr_table_add_array(table, "valid_rows",
                                                   "per state, where its bits begin", starts, 2);
    }
    packed->valid_row_bytes = pm_lr_table_add_number(table, "valid_row_bytes", row_bytes);
}

static const void *lay_out(pm_lr_table *table, const pm_lr_actions *actions, pm_pool *scratch) {
    if (actions->terminals.rows == NULL) {
        return NULL;
    }
    const packing shifts = smallest_packing(scratch, &actions->terminals, table->entry_width);
    const packing gotos = smallest_packing(scratch, &actions->nonterminals, table->entry_width);
    if (shifts.rows == NULL || gotos.rows == NULL) {
        return NULL;
    }
    pm_lr_packed *packed = PM_NEW(table->pool, pm_lr_packed);
    packed->terminals = add_merged(table, "terminals", &actions->terminals, &shifts, scratch);
    packed->nonterminals =
        add_merged(table, "nonterminals", &actions->nonterminals, &gotos, scratch);
    add_validity(table, &actions->terminals, packed, scratch);
    return packed;
}

static pm_lr_subtable_columns merged_columns(pm_pool *pool, pm_lr_subtable_columns symbols,
                                             const pm_lr_array *places) {
    if (places->width == 0) {
        return symbols;
    }
    pm_lr_subtable_columns columns = {PM_NEW_ARRAY(pool, pm_string_list, symbols.count), 0,
                                      symbols.count};
    for (pm_lr_column column = 0; column < symbols.count; column++) {
        const uint32_t place = pm_lr_array_at(places, column);
        PM_APPEND(pool, &columns.items[place], symbols.items[column]);
        columns.count = PM_MAX(columns.count, place + 1);
    }
    return columns;
}

static void show_merged(pm_lr_subtables *subtables, const char *name,
                        pm_lr_subtable_columns symbols, const pm_lr_merged *merged) {
    pm_lr_subtable *subtable = pm_lr_subtables_add(subtables, name);
    subtable->columns = merged_columns(subtables->pool, symbols, &merged->columns);
    pm_interner starts = {.pool = subtables->pool};
    for (pm_lr_state state = 0; state < subtables->table->machine.state_count; state++) {
        const uint32_t start = pm_lr_array_at(&merged->rows, state);
        const uint32_t known = pm_interner_add(&starts, &start, sizeof start);
        if (known < subtable->rows.count) {
            PM_PUSH(subtables->pool, &subtable->rows.items[known].states, state);
            continue;
        }
        pm_lr_subtable_row *row = pm_lr_subtables_add_row(subtables, subtable, state);
        for (uint32_t column = 0; column < subtable->columns.count; column++) {
            pm_lr_subtables_add_entry(subtables, row, column,
                                      pm_lr_array_at(&merged->entries, (size_t)start + column));
        }
    }
}

static void show(const pm_lr_table *table, pm_lr_subtables *subtables) {
    const pm_lr_packed *packed = table->machine.tables;
    show_merged(subtables, "terminals", pm_lr_subtables_terminals(subtables), &packed->terminals);
    show_merged(subtables, "nonterminals", pm_lr_subtables_nonterminals(subtables),
                &packed->nonterminals);
    pm_lr_subtable *valid = pm_lr_subtables_add(subtables, "valid");
    valid->columns = pm_lr_subtables_terminals(subtables);
    for (pm_lr_state state = 0; state < table->machine.state_count; state++) {
        pm_lr_subtable_row *row = pm_lr_subtables_add_row(subtables, valid, state);
        for (pm_lr_column column = 0; column < valid->columns.count; column++) {
            if (pm_lr_packed_on_terminal(packed, state, column) != 0) {
                PM_PUSH(subtables->pool, &row->cells, (pm_lr_subtable_cell){column, "1"});
            }
        }
    }
}

const pm_lr_storage pm_lr_packed_storage = {"packed", pm_lr_packed_action, lay_out, show};
