/* Lays a step graph out as tables. The states of a group are copied into adjacent rows, so that
 * a return is one addition, and tokens that all states treat alike share a column. */
#include "steps/machine.h"

#include "support/limits.h"

#include <assert.h>

typedef struct layout {
    const pm_step_graph *graph;
    pm_index_list rows;     /* per place, its state: all of them, then copies for the groups */
    uint32_t *group_starts; /* per group, its first row */
} layout;

static layout place_groups(pm_pool *pool, const pm_step_graph *graph) {
    layout self = {graph, {0}, PM_NEW_ARRAY(pool, uint32_t, graph->groups.keys.count)};
    for (pm_step_state state = 0; state < graph->state_count; state++) {
        PM_PUSH(pool, &self.rows, state);
    }
    for (pm_step_group group = 1; group < graph->groups.keys.count; group++) {
        const pm_step_state *members = graph->groups.keys.items[group].bytes;
        const size_t count = graph->groups.keys.items[group].size / sizeof *members;
        self.group_starts[group] = count == 1 ? members[0] : self.rows.count;
        for (size_t i = 0; count > 1 && i < count; i++) {
            PM_PUSH(pool, &self.rows, members[i]);
        }
    }
    return self;
}

static pm_step_place place_of(uint32_t row) {
    assert(row < PM_STEP_MAX_STATES);
    return (pm_step_place)(row * sizeof(pm_step_cell));
}

static pm_step_cell cell_of(const layout *self, pm_step step) {
    const bool is_fork = step.kind == PM_STEP_FORK;
    return (pm_step_cell){.next = is_fork ? (pm_step_place)step.next : place_of(step.next),
                          .returns = step.returns ? UINT16_MAX : 0,
                          .pushed = place_of(self->group_starts[step.group]),
                          .move = (int8_t)(step.returns ? -1 : step.group != 0 && !is_fork),
                          .kind = (uint8_t)step.kind};
}

static pm_interner find_columns(pm_pool *pool, const pm_step_graph *graph, uint32_t *column_of) {
    pm_interner columns = {.pool = pool};
    pm_step_id *column = PM_NEW_ARRAY(pool, pm_step_id, graph->state_count);
    for (uint32_t token = 0; token < graph->terminal_count; token++) {
        for (size_t state = 0; state < graph->state_count; state++) {
            column[state] = graph->cells[state * graph->terminal_count + token];
        }
        column_of[token] = pm_interner_add(&columns, column, graph->state_count * sizeof *column);
    }
    return columns;
}

static pm_step_machine *lay_out(pm_pool *pool, pm_pool *scratch, const pm_step_graph *graph) {
    const layout self = place_groups(scratch, graph);
    uint32_t *starts = PM_NEW_ARRAY(pool, uint32_t, graph->terminal_count);
    const pm_interner columns = find_columns(scratch, graph, starts);
    const size_t height = self.rows.count;
    if (height > PM_STEP_MAX_STATES || height * columns.keys.count > PM_MAX_STEP_CELLS) {
        return NULL;
    }
    for (uint32_t token = 0; token < graph->terminal_count; token++) {
        starts[token] *= self.rows.count;
    }
    pm_step_machine *machine = PM_NEW(pool, pm_step_machine);
    machine->terminal_count = graph->terminal_count;
    machine->cell_count = self.rows.count * columns.keys.count;
    machine->batch_count = graph->batches.count;
    pm_step_cell *cells = PM_NEW_ARRAY(pool, pm_step_cell, machine->cell_count);
    pm_step_script *scripts = PM_NEW_ARRAY(pool, pm_step_script, machine->cell_count);
    for (uint32_t i = 0; i < machine->cell_count; i++) {
        const pm_step_id *column = columns.keys.items[i / height].bytes;
        const pm_step step =
            *(const pm_step *)graph->steps.keys.items[column[self.rows.items[i % height]]].bytes;
        cells[i] = cell_of(&self, step);
        scripts[i] = step.script;
    }
    machine->tables =
        (pm_step_tables){.cells = cells, .columns = starts, .state_count = self.rows.count};
    if (graph->batches.count > 0) {
        machine->tables.scripts = scripts;
        machine->tables.batches =
            pm_pool_copy(pool, graph->batches.items, graph->batches.count, sizeof(pm_step_batch));
    }
    return machine;
}

const pm_step_machine *pm_step_machine_of_reach(pm_pool *pool, const pm_step_source *source,
                                                bool builds_tree, uint32_t reach) {
    /* Reach 0 always gets the full budget. A greater reach only makes parsing faster, so less
     * time is spent on trying it. */
    const uint32_t most_steps =
        reach == 0 ? PM_MAX_STEP_TRIALS : PM_MAX_STEP_TRIALS / (builds_tree ? 8U : 4U);
    pm_pool *scratch = pm_pool_child(pool);
    const pm_step_graph graph =
        pm_step_graph_build(scratch, source, builds_tree, reach,
                            PM_MIN(most_steps / source->terminal_count, 2 * PM_STEP_MAX_STATES));
    pm_step_machine *machine = graph.state_count == 0 ? NULL : lay_out(pool, scratch, &graph);
    if (machine != NULL) {
        machine->reach = reach;
    }
    pm_pool_delete(scratch);
    return machine;
}

const pm_step_machine *pm_step_machine_new(pm_pool *pool, const pm_step_source *source,
                                           bool builds_tree) {
    static const uint32_t reaches[] = {16, 3, 1};
    const pm_step_machine *least = pm_step_machine_of_reach(pool, source, builds_tree, 0);
    for (size_t i = 0; i < PM_COUNT_OF(reaches) && least != NULL; i++) {
        const pm_step_machine *machine =
            pm_step_machine_of_reach(pool, source, builds_tree, reaches[i]);
        if (machine != NULL) {
            return machine;
        }
    }
    return least;
}
