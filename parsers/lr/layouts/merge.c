/* Merges rows by colouring the graph in which two rows are joined if they differ in a column
 * that both use (Dencker, Dürre and Heuft, "Optimization of Parser Tables for Portable
 * Compilers", 1984). The first round puts each row, fullest first, into the first group that
 * takes it. Later rounds take the rows group by group in a new order, which never needs more
 * groups and often fewer (Culberson's iterated greedy colouring, 1992). */
#include "lr/layouts/merge.h"

#include "support/interner.h"
#include "support/limits.h"
#include "support/random.h"

/* Effort only: running out of it costs compression, never correctness. */
enum {
    MOST_ROUNDS = 24,
    STEPS_FOR_ROUNDS = 4000000,
    STEPS_FOR_FULL_SEARCH = 50000000, /* past these, a row tries only the latest groups */
    LATEST_GROUPS = 16
};

typedef struct ranked_row {
    uint64_t rank;
    uint32_t row;
} ranked_row;

typedef struct merger {
    pm_pool *pool;
    const pm_lr_matrix *matrix;
    PM_VECTOR(ranked_row) order; /* the distinct rows */
    uint32_t *places;
    PM_VECTOR(pm_lr_entry *) groups; /* those from `group_count` on are spare */
    uint32_t group_count;
    uint64_t steps;
} merger;

static int compare_ranks(const void *left, const void *right) {
    const ranked_row *a = left;
    const ranked_row *b = right;
    if (a->rank != b->rank) {
        return a->rank < b->rank ? -1 : 1;
    }
    return (a->row > b->row) - (a->row < b->row);
}

static bool fits(merger *self, const pm_lr_row *row, const pm_lr_entry *group) {
    uint32_t at = 0;
    for (; at < row->count; at++) {
        const pm_lr_cell cell = row->items[at];
        if (group[cell.column] != 0 && group[cell.column] != cell.entry && cell.entry != 0) {
            break;
        }
    }
    self->steps += at + 1;
    return at == row->count;
}

static bool open_group(merger *self) {
    const size_t width = self->matrix->column_count;
    if ((self->group_count + 1) * width > PM_MAX_LR_TABLE_ENTRIES) {
        return false;
    }
    if (self->group_count == self->groups.count) {
        PM_PUSH(self->pool, &self->groups, PM_NEW_ARRAY(self->pool, pm_lr_entry, width));
    }
    memset(self->groups.items[self->group_count++], 0, width * sizeof(pm_lr_entry));
    self->steps += width / 8;
    return true;
}

static bool place_rows(merger *self) {
    if (self->order.count > 1) {
        qsort(self->order.items, self->order.count, sizeof(ranked_row), compare_ranks);
    }
    self->group_count = 0;
    for (uint32_t i = 0; i < self->order.count; i++) {
        const pm_lr_row *row = &self->matrix->rows[self->order.items[i].row];
        uint32_t group = 0;
        if (self->steps > STEPS_FOR_FULL_SEARCH && self->group_count > LATEST_GROUPS) {
            group = self->group_count - LATEST_GROUPS;
        }
        while (group < self->group_count && !fits(self, row, self->groups.items[group])) {
            group++;
        }
        if (group == self->group_count && !open_group(self)) {
            return false;
        }
        for (uint32_t j = 0; j < row->count; j++) {
            self->groups.items[group][row->items[j].column] |= row->items[j].entry;
        }
        self->places[self->order.items[i].row] = group;
    }
    return true;
}

/* Reverses the groups in odd rounds, and shuffles them in even ones. */
static void reorder(merger *self, uint32_t round) {
    for (uint32_t i = 0; i < self->order.count; i++) {
        const uint32_t group = self->places[self->order.items[i].row];
        pm_random random = pm_random_new(round, group);
        self->order.items[i].rank = round % 2 == 1 ? UINT32_MAX - group : pm_random_next(&random);
    }
}

/* Fills `order`, and returns for each row the first that equals it. */
static uint32_t *find_distinct_rows(merger *self) {
    uint32_t *twins = PM_NEW_ARRAY(self->pool, uint32_t, self->matrix->row_count);
    pm_interner known = {.pool = self->pool};
    for (uint32_t i = 0; i < self->matrix->row_count; i++) {
        const pm_lr_row *row = &self->matrix->rows[i];
        const uint32_t id = pm_interner_add(&known, row->items, row->count * sizeof(pm_lr_cell));
        if (id >= self->order.count) {
            PM_PUSH(self->pool, &self->order, (ranked_row){UINT32_MAX - row->count, i});
        }
        twins[i] = self->order.items[id].row;
    }
    return twins;
}

static pm_lr_matrix matrix_of_groups(pm_pool *pool, const merger *self) {
    const pm_lr_matrix merged = {PM_NEW_ARRAY(pool, pm_lr_row, self->group_count),
                                 self->group_count, self->matrix->column_count};
    for (uint32_t group = 0; group < self->group_count; group++) {
        const pm_lr_entry *entries = self->groups.items[group];
        for (pm_lr_column column = 0; column < merged.column_count; column++) {
            if (entries[column] != 0) {
                PM_PUSH(pool, &merged.rows[group], (pm_lr_cell){column, entries[column]});
            }
        }
    }
    return merged;
}

pm_lr_merging pm_lr_merge_rows(pm_pool *pool, const pm_lr_matrix *matrix) {
    merger self = {.pool = pm_pool_child(pool),
                   .matrix = matrix,
                   .places = PM_NEW_ARRAY(pool, uint32_t, matrix->row_count)};
    const uint32_t *twins = find_distinct_rows(&self);
    bool placed = place_rows(&self);
    for (uint32_t round = 1; placed && round < MOST_ROUNDS && self.steps < STEPS_FOR_ROUNDS;
         round++) {
        reorder(&self, round);
        placed = place_rows(&self);
    }
    pm_lr_merging merging = {0};
    if (placed) {
        for (uint32_t row = 0; row < matrix->row_count; row++) {
            self.places[row] = self.places[twins[row]];
        }
        merging = (pm_lr_merging){matrix_of_groups(pool, &self), self.places};
    }
    pm_pool_delete(self.pool);
    return merging;
}

pm_lr_matrix pm_lr_transpose(pm_pool *pool, const pm_lr_matrix *matrix) {
    const pm_lr_matrix turned = {PM_NEW_ARRAY(pool, pm_lr_row, matrix->column_count),
                                 matrix->column_count, matrix->row_count};
    for (uint32_t row = 0; row < matrix->row_count; row++) {
        for (uint32_t i = 0; i < matrix->rows[row].count; i++) {
            const pm_lr_cell cell = matrix->rows[row].items[i];
            if (cell.entry != 0) {
                PM_PUSH(pool, &turned.rows[cell.column], (pm_lr_cell){row, cell.entry});
            }
        }
    }
    return turned;
}
