#include "harness/workbench/lr_tables.h"

#include "harness/system/output.h"
#include "lr/layouts/subtables.h"
#include "reports/render/table.h"
#include "support/limits.h"

/* A wider subtable is mostly empty, and reads better with each row as a list. */
enum {
    MOST_GRID_SYMBOLS = 18
};

static const char *states_text(pm_pool *pool, const pm_index_list *states) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < states->count; i++) {
        pm_text_format(&text, "%s%u", i == 0 ? "" : ",", states->items[i]);
    }
    return text.data;
}

static const char *column_title(pm_pool *pool, pm_string_list symbols) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < symbols.count; i++) {
        pm_text_format(&text, "%s%s", i == 0 ? "" : ",", symbols.items[i]);
    }
    return text.data;
}

static bool suits_grid(const pm_lr_subtable *subtable) {
    uint32_t symbols = 0;
    for (uint32_t i = 0; i < subtable->columns.count; i++) {
        symbols += subtable->columns.items[i].count;
    }
    return !subtable->is_list && symbols <= MOST_GRID_SYMBOLS;
}

static void add_grid(pm_pool *pool, const pm_lr_subtable *subtable, pm_text *out) {
    table *grid = table_new(pool, subtable->name, NULL);
    table_add_column(grid, (table_column){.title = "state", .kind = COLUMN_CODE});
    for (uint32_t i = 0; i < subtable->columns.count; i++) {
        table_add_column(grid,
                         (table_column){.title = column_title(pool, subtable->columns.items[i]),
                                        .kind = COLUMN_CODE});
    }
    for (uint32_t i = 0; i < subtable->rows.count; i++) {
        const pm_lr_subtable_row *row = &subtable->rows.items[i];
        table_add_text(grid, states_text(pool, &row->states));
        for (uint32_t column = 0, next = 0; column < subtable->columns.count; column++) {
            const bool has_cell =
                next < row->cells.count && row->cells.items[next].column == column;
            table_add_text(grid, has_cell ? row->cells.items[next++].text : "-");
        }
    }
    table_write(grid, TABLE_TERMINAL, out);
}

/* A merged column goes by its first symbol. */
static void add_lists(pm_pool *pool, const pm_lr_subtable *subtable, pm_text *out) {
    for (uint32_t i = 0; i < subtable->columns.count; i++) {
        const pm_string_list *symbols = &subtable->columns.items[i];
        for (uint32_t j = 0; symbols->count > 1 && j < symbols->count; j++) {
            pm_text_format(out, "%s%s%s", j == 0 ? "column " : " ", symbols->items[j],
                           j + 1 == symbols->count ? "\n"
                           : j == 0                ? " also holds"
                                                   : "");
        }
    }
    for (uint32_t i = 0; i < subtable->rows.count; i++) {
        const pm_lr_subtable_row *row = &subtable->rows.items[i];
        pm_text_format(out, "%4s:", states_text(pool, &row->states));
        for (uint32_t j = 0; j < row->cells.count; j++) {
            const pm_lr_subtable_cell cell = row->cells.items[j];
            pm_text_format(out, "%s %s %s", j == 0 ? "" : ",",
                           subtable->columns.items[cell.column].items[0], cell.text);
        }
        pm_text_add_char(out, '\n');
    }
}

static void add_sizes(const pm_lr_table *laid_out, pm_text *out) {
    for (uint32_t i = 0; i < laid_out->members.count; i++) {
        const pm_lr_member *member = &laid_out->members.items[i];
        if (member->array.width != 0) {
            pm_text_format(out, "  %-20s %8u x %u  %s\n", member->name, member->count,
                           member->array.width, member->meaning);
        }
    }
}

static void add_layout(const lr_view *view, const pm_lr_layout *layout, pm_text *out) {
    const pm_lr_table *laid_out = pm_lr_table_for(view->generator, view->method, layout);
    pm_text_format(out, "%s action table, %s: %u states, ", view->method->title, layout->name,
                   laid_out->machine.state_count);
    if (laid_out->machine.tables == NULL) {
        pm_text_format(out, "more than %u entries, which is the limit\n", PM_MAX_LR_TABLE_ENTRIES);
        return;
    }
    pm_text_format(out, "%zu bytes\n", laid_out->bytes);
    add_sizes(laid_out, out);
    if (layout->fuses) {
        pm_text_add(out, "  its states 0, 1, ... are the item sets");
        for (pm_lr_state state = 0; state < laid_out->machine.state_count; state++) {
            pm_text_format(out, " %u", laid_out->origins[state]);
        }
        pm_text_add_char(out, '\n');
    }
    pm_pool *pool = pm_pool_child(out->pool);
    const pm_lr_subtables subtables = pm_lr_subtables_of(pool, laid_out);
    for (uint32_t i = 0; i < subtables.list.count; i++) {
        const pm_lr_subtable *subtable = subtables.list.items[i];
        pm_text_add_char(out, '\n');
        if (subtables.list.count > 1) {
            pm_text_format(out, "%s:\n", subtable->name);
        }
        if (suits_grid(subtable)) {
            add_grid(pool, subtable, out);
        } else {
            add_lists(pool, subtable, out);
        }
    }
    pm_pool_delete(pool);
}

void lr_layouts_add_text(const lr_view *view, pm_text *out) {
    for (uint32_t i = 0; i < view->layouts.count; i++) {
        pm_text_add(out, i == 0 ? "" : "\n");
        add_layout(view, view->layouts.items[i], out);
    }
}

static json_t *numbers_to_json(const uint32_t *numbers, uint32_t count) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < count; i++) {
        json_array_append_new(list, json_integer(numbers[i]));
    }
    return list;
}

static json_t *subtable_to_json(const pm_lr_subtable *subtable) {
    json_t *columns = json_array();
    for (uint32_t i = 0; i < subtable->columns.count; i++) {
        json_array_append_new(columns, json_of_strings(subtable->columns.items[i]));
    }
    json_t *rows = json_array();
    for (uint32_t i = 0; i < subtable->rows.count; i++) {
        const pm_lr_subtable_row *row = &subtable->rows.items[i];
        json_t *cells = json_object();
        for (uint32_t j = 0; j < row->cells.count; j++) {
            const pm_lr_subtable_cell cell = row->cells.items[j];
            const json_t *symbol = json_array_get(json_array_get(columns, cell.column), 0);
            json_object_set_new(cells, json_string_value(symbol), json_string(cell.text));
        }
        json_array_append_new(rows, json_pack("{s:o, s:o}", "states",
                                              numbers_to_json(row->states.items, row->states.count),
                                              "cells", cells));
    }
    return json_pack("{s:o, s:o}", "columns", columns, "rows", rows);
}

static json_t *layout_to_json(pm_pool *pool, const pm_lr_table *laid_out) {
    if (laid_out->machine.tables == NULL) {
        return json_null();
    }
    json_t *arrays = json_array();
    for (uint32_t i = 0; i < laid_out->members.count; i++) {
        const pm_lr_member *member = &laid_out->members.items[i];
        if (member->array.width != 0) {
            json_array_append_new(arrays, json_pack("{s:s, s:I, s:I}", "name", member->name,
                                                    "count", (json_int_t)member->count, "width",
                                                    (json_int_t)member->array.width));
        }
    }
    json_t *parts = json_object();
    const pm_lr_subtables subtables = pm_lr_subtables_of(pool, laid_out);
    for (uint32_t i = 0; i < subtables.list.count; i++) {
        json_object_set_new(parts, subtables.list.items[i]->name,
                            subtable_to_json(subtables.list.items[i]));
    }
    return json_pack("{s:I, s:I, s:o, s:o, s:o}", "bytes", (json_int_t)laid_out->bytes, "states",
                     (json_int_t)laid_out->machine.state_count, "item_sets",
                     numbers_to_json(laid_out->origins, laid_out->machine.state_count), "arrays",
                     arrays, "parts", parts);
}

json_t *lr_layouts_to_json(pm_pool *pool, const lr_view *view) {
    json_t *layouts = json_object();
    for (uint32_t i = 0; i < view->layouts.count; i++) {
        const pm_lr_layout *layout = view->layouts.items[i];
        json_object_set_new(
            layouts, layout->name,
            layout_to_json(pool, pm_lr_table_for(view->generator, view->method, layout)));
    }
    return layouts;
}
