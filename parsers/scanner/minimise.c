/* Hopcroft's algorithm. States start in one block per action. A block is split when some class
 * leads only part of it into another block; the smaller half then becomes a new block, by which
 * others are split in turn. What stays together is equivalent. Source: Hopcroft, "An n log n
 * algorithm for minimizing states in a finite automaton", 1971. */
#include "scanner/dfa.h"
#include "support/interner.h"

#include <assert.h>

typedef struct block {
    uint32_t begin; /* in `order` */
    uint32_t end;
    uint32_t marked; /* so many at its beginning */
} block;

typedef struct partition {
    pm_pool *pool;
    PM_VECTOR(block) blocks;
    pm_dfa_state_id *order; /* the states, block by block */
    uint32_t *position_of;
    uint32_t *block_of;
    pm_index_list touched; /* the blocks with marked states */
} partition;

/* The values that share a key stand together, from first[key] to first[key + 1]. */
typedef struct grouping {
    uint32_t *first;
    uint32_t *values;
} grouping;

/* Groups the indices 0 to count - 1 by their keys. */
static grouping group_by(pm_pool *pool, const uint32_t *keys, uint32_t count, uint32_t key_count) {
    const grouping groups = {PM_NEW_ARRAY(pool, uint32_t, key_count + 1),
                             PM_NEW_ARRAY(pool, uint32_t, count)};
    for (uint32_t i = 0; i < count; i++) {
        groups.first[keys[i]]++;
    }
    for (uint32_t key = 0; key < key_count; key++) {
        groups.first[key + 1] += groups.first[key];
    }
    for (uint32_t i = count; i-- > 0;) {
        groups.values[--groups.first[keys[i]]] = i;
    }
    return groups;
}

static partition partition_by_action(pm_pool *pool, const pm_dfa *dfa) {
    uint32_t action_count = 0;
    for (pm_dfa_state_id state = 0; state < dfa->state_count; state++) {
        action_count = PM_MAX(action_count, dfa->actions[state] + 1);
    }
    const grouping groups = group_by(pool, dfa->actions, dfa->state_count, action_count);
    partition self = {.pool = pool,
                      .order = groups.values,
                      .position_of = PM_NEW_ARRAY(pool, uint32_t, dfa->state_count),
                      .block_of =
                          pm_pool_copy(pool, dfa->actions, dfa->state_count, sizeof *dfa->actions)};
    for (pm_scan_action_id action = 0; action < action_count; action++) {
        PM_PUSH(pool, &self.blocks, (block){groups.first[action], groups.first[action + 1], 0});
    }
    for (uint32_t position = 0; position < dfa->state_count; position++) {
        self.position_of[self.order[position]] = position;
    }
    return self;
}

static void mark(partition *self, pm_dfa_state_id state) {
    block *home = &self->blocks.items[self->block_of[state]];
    if (home->marked == 0) {
        PM_PUSH(self->pool, &self->touched, self->block_of[state]);
    }
    const uint32_t position = home->begin + home->marked++;
    assert(position <= self->position_of[state]); /* no state is marked twice */
    const pm_dfa_state_id displaced = self->order[position];
    self->position_of[displaced] = self->position_of[state];
    self->order[self->position_of[displaced]] = displaced;
    self->position_of[state] = position;
    self->order[position] = state;
}

static void split_marked(partition *self) {
    while (self->touched.count > 0) {
        block *old = &self->blocks.items[self->touched.items[--self->touched.count]];
        const uint32_t middle = old->begin + old->marked;
        old->marked = 0;
        if (middle == old->end) {
            continue;
        }
        block half = *old;
        if (middle - old->begin <= old->end - middle) {
            half.end = old->begin = middle;
        } else {
            half.begin = old->end = middle;
        }
        for (uint32_t position = half.begin; position < half.end; position++) {
            self->block_of[self->order[position]] = self->blocks.count;
        }
        PM_PUSH(self->pool, &self->blocks, half);
    }
}

static void refine(partition *self, const pm_dfa *dfa) {
    const uint32_t classes = dfa->class_count;
    assert(classes > 0);
    const grouping cells_into =
        group_by(self->pool, dfa->next, dfa->state_count * classes, dfa->state_count);
    pm_index_list *sources = PM_NEW_ARRAY(self->pool, pm_index_list, classes);
    /* Splitting by all other blocks splits by the first, which holds the dead state, as well. */
    for (uint32_t splitter = 1; splitter < self->blocks.count; splitter++) {
        const block targets = self->blocks.items[splitter];
        for (uint32_t position = targets.begin; position < targets.end; position++) {
            const pm_dfa_state_id target = self->order[position];
            for (uint32_t i = cells_into.first[target]; i < cells_into.first[target + 1]; i++) {
                const uint32_t cell = cells_into.values[i];
                PM_PUSH(self->pool, &sources[cell % classes], cell / classes);
            }
        }
        for (uint32_t c = 0; c < classes; c++) {
            while (sources[c].count > 0) {
                mark(self, sources[c].items[--sources[c].count]);
            }
            split_marked(self);
        }
    }
}

/* One state of each block, breadth first. Sets each block's number. */
static pm_index_list choose_states(const partition *self, const pm_dfa *dfa, uint32_t joint_roots,
                                   uint32_t *numbers) {
    pm_index_list chosen = {0};
    PM_PUSH(self->pool, &chosen, PM_DFA_DEAD);
    const uint32_t dead_block = self->block_of[PM_DFA_DEAD];
    for (uint32_t root = 0, done = 1; root < dfa->roots.count || done < chosen.count;) {
        const bool takes_root = root < joint_roots || done == chosen.count;
        const pm_dfa_state_id *targets =
            takes_root ? &dfa->roots.items[root++] : pm_dfa_row(dfa, chosen.items[done++]);
        for (uint32_t i = 0; i < (takes_root ? 1 : dfa->class_count); i++) {
            const uint32_t home = self->block_of[targets[i]];
            if (home != dead_block && numbers[home] == 0) {
                numbers[home] = chosen.count;
                PM_PUSH(self->pool, &chosen, targets[i]);
            }
        }
    }
    return chosen;
}

pm_dfa pm_dfa_minimise(pm_pool *pool, const pm_dfa *dfa, uint32_t joint_roots) {
    assert(dfa->class_count <= PM_BYTE_COUNT + 1 && joint_roots <= dfa->roots.count);
    pm_pool *scratch = pm_pool_child(pool);
    partition blocks = partition_by_action(scratch, dfa);
    refine(&blocks, dfa);
    uint32_t *numbers = PM_NEW_ARRAY(scratch, uint32_t, blocks.blocks.count);
    const pm_index_list chosen = choose_states(&blocks, dfa, joint_roots, numbers);

    pm_interner columns = {.pool = scratch};
    pm_dfa_state_id *column = PM_NEW_ARRAY(scratch, pm_dfa_state_id, chosen.count);
    uint32_t merged_class[PM_BYTE_COUNT + 1] = {0};
    for (uint32_t c = 0; c < dfa->class_count; c++) {
        for (pm_dfa_state_id state = 0; state < chosen.count; state++) {
            column[state] = numbers[blocks.block_of[pm_dfa_row(dfa, chosen.items[state])[c]]];
        }
        merged_class[c] = pm_interner_add(&columns, column, chosen.count * sizeof *column);
    }

    pm_dfa minimal = {.state_count = chosen.count,
                      .class_count = columns.keys.count,
                      .reads_end = dfa->reads_end,
                      .end_class = merged_class[dfa->end_class]};
    minimal.next = PM_NEW_ARRAY(pool, pm_dfa_state_id, chosen.count * minimal.class_count);
    minimal.actions = PM_NEW_ARRAY(pool, pm_scan_action_id, chosen.count);
    for (pm_dfa_state_id state = 0; state < chosen.count; state++) {
        minimal.actions[state] = dfa->actions[chosen.items[state]];
        for (uint32_t c = 0; c < minimal.class_count; c++) {
            const pm_dfa_state_id *targets = columns.keys.items[c].bytes;
            minimal.next[state * minimal.class_count + c] = targets[state];
        }
    }
    for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
        minimal.class_of[byte] = (uint8_t)merged_class[dfa->class_of[byte]];
    }
    for (uint32_t i = 0; i < dfa->roots.count; i++) {
        PM_PUSH(pool, &minimal.roots, numbers[blocks.block_of[dfa->roots.items[i]]]);
    }
    pm_pool_delete(scratch);
    return minimal;
}
