/* The tables of the `glr` back end: the very arrays that a generated parser holds. */
#ifndef PM_GLR_TABLES_H
#define PM_GLR_TABLES_H

#include "emit/generator.h"
#include "lr/table.h"
#include "runtime/glr/glr_tables.h"

typedef struct pm_glr_plan {
    pm_pool *pool;
    pm_glr_tables tables;
    pm_lr_member_list members; /* of `tables`, as C */
    size_t bytes;
} pm_glr_plan;

/* NULL, or the limit that the grammar's automaton is beyond. */
const char *pm_glr_limit(pm_generator *generator);

/* Whether `glr` and recursive descent, though both exact, may build different trees of an ambiguous
 * input, because the grammar's notation prefers neither. */
bool pm_glr_may_choose_other_trees(pm_generator *generator);

/* There must be no such limit. A matrix of more than `most_whole_cells` is stored in blocks. */
const pm_glr_plan *pm_glr_plan_new(pm_pool *pool, pm_generator *generator, size_t most_whole_cells);

#endif
