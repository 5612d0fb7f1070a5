/* A situation is a state in which a scanner's program waits for input, less all that cannot matter
 * later. Those that can be reached are the scanner's modes. */
#ifndef PM_READ_LEX_SITUATIONS_H
#define PM_READ_LEX_SITUATIONS_H

#include "read/lex/graph.h"

/* Start from `{pool, interpreter}`, and give each interner the pool. */
typedef struct pm_lex_situations {
    pm_pool *pool;
    pm_lex_interpreter *interpreter;
    pm_interner keys;
    PM_VECTOR(const pm_lex_state *) states;
    pm_interner bindings;       /* all that occur */
    pm_index_list value_counts; /* by variable */
    pm_interner liveness_keys;
    PM_VECTOR(bool) liveness;
    pm_interner stacked; /* the states at pushes and pops, without their start conditions */
} pm_lex_situations;

uint32_t pm_lex_situation_of(pm_lex_situations *self, const pm_lex_state *state);

/* The outcome of a path from `start` to `state`, which waits. Its modes are situations.
 * `is_vague` is set if a kept variable's value is not known; the run then lists its origin. */
pm_lex_outcome pm_lex_settle(pm_lex_situations *self, pm_lex_run *run, const pm_lex_state *start,
                             pm_lex_state *state, bool *is_vague);

/* The kept variable that is best given up, or PM_CODE_ELSEWHERE: one that only decides failures,
 * then a sum, then the one that takes the most values. */
pm_code_variable_id pm_lex_least_useful_variable(pm_lex_situations *self);

#endif
