/* A laid-out table as people read it, taken from the stored arrays. */
#ifndef PM_LR_LAYOUTS_SUBTABLES_H
#define PM_LR_LAYOUTS_SUBTABLES_H

#include "lr/table.h"

typedef struct pm_lr_subtable_cell {
    uint32_t column;
    const char *text;
} pm_lr_subtable_cell;

typedef struct pm_lr_subtable_row {
    pm_index_list states;                 /* that share it */
    PM_VECTOR(pm_lr_subtable_cell) cells; /* by column; errors have none */
} pm_lr_subtable_row;

/* Per column its symbol, or all that were merged into it. */
typedef PM_VECTOR(pm_string_list) pm_lr_subtable_columns;

typedef struct pm_lr_subtable {
    const char *name;
    bool is_list; /* the cells of a row are searched in order */
    pm_lr_subtable_columns columns;
    PM_VECTOR(pm_lr_subtable_row) rows;
} pm_lr_subtable;

struct pm_lr_subtables {
    pm_pool *pool;
    const pm_lr_table *table;
    PM_VECTOR(pm_lr_subtable *) list;
    const char **texts; /* per entry, once it was needed */
};

/* The table must have been laid out. */
pm_lr_subtables pm_lr_subtables_of(pm_pool *pool, const pm_lr_table *table);

/* ---- For the `show` of a storage ---- */

pm_lr_subtable *pm_lr_subtables_add(pm_lr_subtables *self, const char *name);
/* A row for the one state. */
pm_lr_subtable_row *pm_lr_subtables_add_row(const pm_lr_subtables *self, pm_lr_subtable *subtable,
                                            pm_lr_state state);
/* As `s4`, `r3`, `sr6` or `acc`; nothing for an error. */
void pm_lr_subtables_add_entry(const pm_lr_subtables *self, pm_lr_subtable_row *row,
                               uint32_t column, pm_lr_entry entry);

pm_lr_subtable_columns pm_lr_subtables_terminals(const pm_lr_subtables *self);
pm_lr_subtable_columns pm_lr_subtables_nonterminals(const pm_lr_subtables *self);

#endif
