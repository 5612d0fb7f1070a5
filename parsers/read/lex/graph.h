/* A scanner as a graph of modes. In each mode, a step says what some of a rule's matches do. */
#ifndef PM_READ_LEX_GRAPH_H
#define PM_READ_LEX_GRAPH_H

#include "read/lex/run.h"

/* In the place of a mode: the one that the scanner is in, after any pops. */
#define PM_LEX_CURRENT UINT32_MAX

/* It has no padding. */
typedef struct pm_lex_outcome {
    pm_lex_effect effect;
    /* What happens to the stack of modes, in this order. */
    uint32_t clears;
    int32_t deepens; /* for a counter: so many entries are added, or one is dropped */
    uint32_t pops;
    uint32_t pushed_count;
    pm_mode_id pushed[PM_LEX_MOST_SAVED];
    pm_mode_id next;
    uint32_t tests_stack; /* if it is empty, it stays so, and the next mode is the following */
    pm_mode_id next_if_empty;
} pm_lex_outcome;

/* Some of a rule's matches, or of the bytes that its action reads. */
typedef struct pm_lex_matches {
    uint32_t rule;
    bool is_of_input;
    pm_lex_text text;
} pm_lex_matches;

typedef struct pm_lex_step {
    uint32_t matches; /* an index into the graph's */
    pm_lex_outcome outcome;
} pm_lex_step;

typedef struct pm_lex_mode {
    pm_condition_id condition;
    bool is_of_input;
    PM_VECTOR(pm_lex_step) steps; /* by rule */
} pm_lex_mode;

/* Start from `{pool, .keys = {.pool = pool}}`. The first mode is the initial one. */
typedef struct pm_lex_graph {
    pm_pool *pool;
    pm_interner keys;
    PM_VECTOR(pm_lex_matches) matches;
    PM_VECTOR(pm_lex_mode) modes;
} pm_lex_graph;

/* Equal ones get one index. The bytes are copied. */
uint32_t pm_lex_graph_intern(pm_lex_graph *self, pm_lex_matches matches);

/* Lists the outcome's modes, and returns how many there are. */
uint32_t pm_lex_targets_of(pm_lex_outcome *self, pm_mode_id *targets[PM_LEX_MOST_SAVED + 2]);

/* Merges the modes that no input can tell apart. */
void pm_lex_graph_minimise(pm_lex_graph *self);

#endif
