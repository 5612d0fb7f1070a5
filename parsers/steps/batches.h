/* Noting what a parser does to its tree within one step, as batches that a step machine replays. */
#ifndef PM_STEPS_BATCHES_H
#define PM_STEPS_BATCHES_H

#include "runtime/steps/step_tables.h"
#include "support/interner.h"

typedef PM_VECTOR(pm_step_batch) pm_step_batch_list;

typedef struct pm_step_recorder {
    pm_pool *pool;
    bool is_on;
    bool has_overflowed;
    pm_step_batch_list current;
    pm_step_batch_list batches; /* of all steps */
    pm_interner known;
    pm_index_list firsts; /* per known step, its first batch */
} pm_step_recorder;

/* One that is not on ignores everything. */
pm_step_recorder pm_step_recorder_new(pm_pool *pool, bool is_on);
void pm_step_recorder_begin(pm_step_recorder *self);
pm_step_script pm_step_recorder_end(pm_step_recorder *self);

/* A phrase begins with the next node. */
void pm_step_push_mark(pm_step_recorder *self);
void pm_step_pop_mark(pm_step_recorder *self);
void pm_step_add_leaf(pm_step_recorder *self);
/* Its subtree begins at the top mark, which stays. */
void pm_step_add_node(pm_step_recorder *self, pm_symbol_id production);

#endif
