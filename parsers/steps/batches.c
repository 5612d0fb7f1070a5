#include "steps/batches.h"

#include <assert.h>

/* Batches are compared as bytes, so their padding is cleared too. */
static pm_step_batch *add_batch(pm_step_recorder *self) {
    PM_PUSH(self->pool, &self->current, (pm_step_batch){0});
    pm_step_batch *batch = &self->current.items[self->current.count - 1];
    memset(batch, 0, sizeof *batch);
    batch->base = 1;
    return batch;
}

static pm_step_batch *last_batch(const pm_step_recorder *self) {
    return &self->current.items[self->current.count - 1];
}

static int32_t count_new_marks(const pm_step_batch *batch) {
    return batch->move + 1 - batch->base;
}

pm_step_recorder pm_step_recorder_new(pm_pool *pool, bool is_on) {
    return (pm_step_recorder){.pool = pool, .is_on = is_on, .known = {.pool = pool}};
}

void pm_step_recorder_begin(pm_step_recorder *self) {
    if (self->is_on) {
        self->current.count = 0;
        add_batch(self);
    }
}

pm_step_script pm_step_recorder_end(pm_step_recorder *self) {
    for (uint32_t i = 0; i < self->current.count; i++) {
        pm_step_batch *batch = &self->current.items[i];
        if (!batch->takes) {
            batch->leaf = batch->node_count;
        }
    }
    const uint32_t number = pm_interner_add(&self->known, self->current.items,
                                            self->current.count * sizeof(pm_step_batch));
    if (number == self->firsts.count) {
        PM_PUSH(self->pool, &self->firsts, self->batches.count);
        PM_APPEND(self->pool, &self->batches, self->current);
    }
    self->has_overflowed |= self->current.count > PM_STEP_MAX_BATCHES ||
                            self->batches.count > UINT16_MAX - PM_STEP_MAX_BATCHES;
    return self->firsts.items[number] | self->current.count << 16;
}

void pm_step_push_mark(pm_step_recorder *self) {
    if (self->is_on) {
        pm_step_batch *batch = last_batch(self);
        if (count_new_marks(batch) == PM_STEP_BATCH_MARKS) {
            batch = add_batch(self);
        }
        batch->marks[count_new_marks(batch)] = batch->node_count;
        batch->move++;
    }
}

void pm_step_pop_mark(pm_step_recorder *self) {
    if (self->is_on) {
        pm_step_batch *batch =
            last_batch(self)->move == INT8_MIN ? add_batch(self) : last_batch(self);
        if (count_new_marks(batch) > 0) {
            batch->marks[count_new_marks(batch) - 1] = 0;
        } else {
            batch->base--;
        }
        batch->move--;
    }
}

static pm_step_batch *batch_for_node(pm_step_recorder *self) {
    return last_batch(self)->node_count == PM_STEP_BATCH_NODES ? add_batch(self) : last_batch(self);
}

void pm_step_add_leaf(pm_step_recorder *self) {
    if (self->is_on) {
        pm_step_batch *batch = batch_for_node(self);
        assert(!batch->takes);
        batch->leaf = batch->node_count++;
        batch->takes = 1;
    }
}

void pm_step_add_node(pm_step_recorder *self, pm_symbol_id production) {
    if (self->is_on) {
        pm_step_batch *batch = batch_for_node(self);
        const bool is_fresh = count_new_marks(batch) > 0;
        batch->sources[batch->node_count] = (int8_t)(is_fresh ? PM_STEP_FRESH_MARK : batch->move);
        batch->nodes[batch->node_count++] =
            (pm_node){production, is_fresh ? batch->marks[count_new_marks(batch) - 1] : 0};
    }
}
