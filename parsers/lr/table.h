/* An automaton's action table in one layout: the very arrays that a generated parser holds, and a
 * machine that reads them through the same code. */
#ifndef PM_LR_TABLE_H
#define PM_LR_TABLE_H

#include "lr/automaton.h"
#include "runtime/lr/lr_entry.h"

typedef struct pm_lr_cell {
    pm_lr_column column;
    pm_lr_entry entry; /* 0 only for an error that no default reduction may replace */
} pm_lr_cell;

typedef PM_VECTOR(pm_lr_cell) pm_lr_row; /* by column */

typedef struct pm_lr_matrix {
    pm_lr_row *rows;
    uint32_t row_count;
    uint32_t column_count;
} pm_lr_matrix;

/* What a layout starts from. The matrices have no `rows` if their cells would pass the limit. */
typedef struct pm_lr_actions {
    pm_lr_matrix terminals;
    pm_lr_matrix nonterminals;
    const pm_lr_entry *defaults; /* per state, its commonest reduction or 0 */
} pm_lr_actions;

/* A member of a layout's struct, as generated code initialises it: an array, or else a number. */
typedef struct pm_lr_member {
    const char *name; /* its designator: `terminals.rows` */
    const char *meaning;
    pm_lr_array array;
    uint32_t count; /* or the number */
} pm_lr_member;

typedef PM_VECTOR(pm_lr_member) pm_lr_member_list;

/* Its items are `least_width` bytes wide, or more if the values need it. */
pm_lr_array pm_lr_array_of(pm_pool *pool, pm_index_list values, uint32_t least_width);

typedef struct pm_lr_table pm_lr_table;

typedef struct pm_lr_subtables pm_lr_subtables;

/* One way to store actions. Each is defined in the file of its name under layouts/. */
typedef struct pm_lr_storage {
    const char *name; /* X, where runtime/lr_X.h has the struct pm_lr_X and its functions */
    pm_lr_action (*action)(const pm_lr_machine *self, pm_lr_state state, pm_symbol_id symbol);
    /* Returns that struct, or NULL if it would pass PM_MAX_LR_TABLE_ENTRIES. */
    const void *(*lay_out)(pm_lr_table *table, const pm_lr_actions *actions, pm_pool *scratch);
    void (*show)(const pm_lr_table *table, pm_lr_subtables *subtables);
} pm_lr_storage;

extern const pm_lr_storage pm_lr_dense_storage;
extern const pm_lr_storage pm_lr_packed_storage;
extern const pm_lr_storage pm_lr_list_storage;

typedef struct pm_lr_layout {
    const char *name;
    const char *summary;
    bool fuses; /* shifts into states that only reduce become shift-reduce entries */
    const pm_lr_storage *storage;
} pm_lr_layout;

struct pm_lr_table {
    pm_pool *pool;
    const pm_lr_automaton *automaton;
    const pm_lr_layout *layout;
    pm_lr_machine machine;      /* its `tables` are NULL if they would pass the limit */
    const pm_lr_state *origins; /* per state, its number in the automaton */
    uint32_t entry_width;       /* 2 bytes, or 4 where the grammar needs them */
    pm_lr_member_list members;
    size_t bytes; /* of all the arrays; 0 if the limit leaves that unknown */
};

const pm_lr_table *pm_lr_table_new(pm_pool *pool, const pm_lr_automaton *automaton,
                                   const pm_lr_layout *layout);

/* For layouts. */
pm_lr_array pm_lr_table_add_array(pm_lr_table *self, const char *name, const char *meaning,
                                  pm_index_list values, uint32_t least_width);
uint32_t pm_lr_table_add_number(pm_lr_table *self, const char *name, uint32_t number);

static inline pm_index_list pm_lr_zeros(pm_pool *pool, uint32_t count) {
    return (pm_index_list){PM_NEW_ARRAY(pool, uint32_t, count), count, count};
}

/* Writes the cells into an array with a place for every column. */
static inline void pm_lr_spread(const pm_lr_row *row, pm_lr_entry *entries) {
    for (uint32_t i = 0; i < row->count; i++) {
        entries[row->items[i].column] = row->items[i].entry;
    }
}

#endif
