/* Explores windows breadth first from the start, running the source on each window and token.
 * Equivalent states are then merged by partition refinement (Moore, "Gedanken-Experiments on
 * Sequential Machines", 1956). */
#include "steps/builder.h"

#include <assert.h>

pm_step_state pm_step_state_of(pm_step_builder *self, const uint32_t *window, uint32_t count) {
    return pm_interner_add(&self->windows, window, count * sizeof *window);
}

pm_step_group pm_step_group_of(pm_step_builder *self, pm_index_list states) {
    return pm_interner_add(&self->groups, states.items, states.count * sizeof *states.items);
}

static pm_interner new_groups(pm_pool *pool) {
    pm_interner groups = {.pool = pool};
    pm_interner_add(&groups, "", 0);
    return groups;
}

static pm_interner new_steps(pm_pool *pool) {
    pm_interner steps = {.pool = pool};
    pm_interner_add(&steps, &(pm_step){0}, sizeof(pm_step));
    return steps;
}

static pm_step take_step(pm_step_builder *self, const pm_step_source *source, pm_step_state state,
                         pm_token_kind token) {
    const pm_interned window = self->windows.keys.items[state];
    const uint32_t count = (uint32_t)(window.size / sizeof(uint32_t));
    while (self->window.capacity <= count) {
        self->window.count = self->window.capacity;
        PM_PUSH(self->pool, &self->window, 0);
    }
    memcpy(self->window.items, window.bytes, window.size);
    self->window.count = count;
    pm_step_recorder_begin(&self->tree);
    pm_step step = source->step(source->parser, self, token);
    if (self->builds_tree && step.kind != PM_STEP_REJECT) {
        step.script = pm_step_recorder_end(&self->tree);
    }
    return step;
}

/* ---- Merging equivalent states ---- */

/* The graph's groups with each state replaced by its class. Returns their new numbers. */
static const pm_step_group *rename_groups(pm_pool *scratch, const pm_step_graph *graph,
                                          const pm_step_state *classes, pm_interner *renamed) {
    pm_step_group *numbers = PM_NEW_ARRAY(scratch, pm_step_group, graph->groups.keys.count);
    pm_index_list members = {0};
    for (pm_step_group group = 1; group < graph->groups.keys.count; group++) {
        const pm_interned key = graph->groups.keys.items[group];
        members.count = 0;
        for (size_t i = 0; i < key.size / sizeof(pm_step_state); i++) {
            PM_PUSH(scratch, &members, classes[((const pm_step_state *)key.bytes)[i]]);
        }
        numbers[group] = pm_interner_add(renamed, members.items, key.size);
    }
    return numbers;
}

/* Likewise for its steps, whose groups go to `groups`. */
static const pm_step_id *rename_steps(pm_pool *scratch, const pm_step_graph *graph,
                                      const pm_step_state *classes, pm_interner *groups,
                                      pm_interner *renamed) {
    const pm_step_group *group_numbers = rename_groups(scratch, graph, classes, groups);
    pm_step_id *numbers = PM_NEW_ARRAY(scratch, pm_step_id, graph->steps.keys.count);
    for (pm_step_id id = 1; id < graph->steps.keys.count; id++) {
        pm_step step = *(const pm_step *)graph->steps.keys.items[id].bytes;
        const bool moves = step.kind == PM_STEP_TAKE || step.kind == PM_STEP_LEAVE;
        if (moves && !step.returns) {
            step.next = classes[step.next];
        }
        step.group = group_numbers[step.group];
        numbers[id] = pm_interner_add(renamed, &step, sizeof step);
    }
    return numbers;
}

static void rename_row(const pm_step_graph *graph, pm_step_state state, const pm_step_id *numbers,
                       pm_step_id *row) {
    for (size_t token = 0; token < graph->terminal_count; token++) {
        row[token] = numbers[graph->cells[(size_t)state * graph->terminal_count + token]];
    }
}

/* Tells apart the states whose steps lead to different classes. Returns how many there are now. */
static uint32_t refine(pm_pool *pool, const pm_step_graph *graph, pm_step_state *classes) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_interner groups = new_groups(scratch);
    pm_interner steps = new_steps(scratch);
    const pm_step_id *numbers = rename_steps(scratch, graph, classes, &groups, &steps);
    pm_interner rows = {.pool = scratch};
    pm_step_id *row = PM_NEW_ARRAY(scratch, pm_step_id, graph->terminal_count);
    for (pm_step_state state = 0; state < graph->state_count; state++) {
        rename_row(graph, state, numbers, row);
        classes[state] = pm_interner_add(&rows, row, graph->terminal_count * sizeof *row);
    }
    const uint32_t count = rows.keys.count;
    pm_pool_delete(scratch);
    return count;
}

/* A long chain of states takes a round for each, so merging is given up after a while. */
static uint32_t find_classes(pm_pool *scratch, const pm_step_graph *graph, pm_step_state *classes) {
    enum {
        MAX_ROUNDS = 64
    };
    for (uint32_t round = 0, count = 1; round < MAX_ROUNDS; round++) {
        const uint32_t finer_count = refine(scratch, graph, classes);
        assert(finer_count >= count);
        if (finer_count == count) {
            return count;
        }
        count = finer_count;
    }
    for (pm_step_state state = 0; state < graph->state_count; state++) {
        classes[state] = state;
    }
    return graph->state_count;
}

static pm_step_graph merge_states(pm_pool *pool, pm_pool *scratch, const pm_step_graph *graph) {
    const size_t width = graph->terminal_count;
    pm_step_state *classes = PM_NEW_ARRAY(scratch, pm_step_state, graph->state_count);
    pm_step_graph merged = {.state_count = find_classes(scratch, graph, classes),
                            .terminal_count = graph->terminal_count,
                            .groups = new_groups(pool)};
    merged.steps = new_steps(pool);
    const pm_step_id *numbers =
        rename_steps(scratch, graph, classes, &merged.groups, &merged.steps);
    pm_step_id *cells = PM_NEW_ARRAY(pool, pm_step_id, merged.state_count * width);
    for (pm_step_state state = 0; state < graph->state_count; state++) {
        rename_row(graph, state, numbers, cells + classes[state] * width);
    }
    merged.cells = cells;
    PM_APPEND(pool, &merged.batches, graph->batches);
    return merged;
}

pm_step_graph pm_step_graph_build(pm_pool *pool, const pm_step_source *source, bool builds_tree,
                                  uint32_t reach, uint32_t most_states) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_step_builder self = {.pool = scratch,
                            .builds_tree = builds_tree,
                            .reach = reach,
                            .tree = pm_step_recorder_new(scratch, builds_tree),
                            .windows = {.pool = scratch},
                            .groups = new_groups(scratch)};
    pm_index_list cells = {0};
    pm_interner steps = new_steps(scratch);
    pm_step_state_of(&self, source->start.items, source->start.count);
    for (pm_step_state state = 0; state < self.windows.keys.count && !self.has_failed; state++) {
        for (uint32_t token = 0; token < source->terminal_count; token++) {
            const pm_step step = take_step(&self, source, state, (pm_token_kind)token);
            PM_PUSH(scratch, &cells,
                    step.kind == PM_STEP_REJECT ? 0 : pm_interner_add(&steps, &step, sizeof step));
        }
        self.has_failed |= self.windows.keys.count > most_states;
        self.has_failed |= self.tree.has_overflowed;
    }
    const pm_step_graph found = {
        self.windows.keys.count, source->terminal_count, cells.items, steps, self.groups,
        self.tree.batches};
    const pm_step_graph merged =
        self.has_failed ? (pm_step_graph){0} : merge_states(pool, scratch, &found);
    pm_pool_delete(scratch);
    return merged;
}
