/* The tables of a step machine: a finite automaton that takes a token in each step, and keeps on a
 * stack only the states to which nested phrases return. ll-fast and lalr-fast are both such. */
#ifndef PM_RUNTIME_STEP_TABLES_H
#define PM_RUNTIME_STEP_TABLES_H

#include "parsemark/backend.h"

/* A state as its distance in bytes from the start of a column. The machine starts in 0. */
typedef uint16_t pm_step_place;

typedef enum pm_step_kind {
    PM_STEP_REJECT,
    PM_STEP_TAKE,  /* the token; the only kind that costs no branch */
    PM_STEP_LEAVE, /* the token for the next state */
    PM_STEP_FORK,  /* tokens further on choose one of the states from `pushed` on, for `next` */
    PM_STEP_ACCEPT
} pm_step_kind;

/* The next state is `next + (top of the stack & returns)`. Where a phrase can end in several ways,
 * the states to return to stand side by side, the stack holds the first, and `next` picks one. */
typedef struct pm_step_cell {
    pm_step_place next;
    pm_step_place returns; /* all ones or 0 */
    pm_step_place pushed;
    int8_t move;  /* of the stack's top */
    uint8_t kind; /* a pm_step_kind */
} pm_step_cell;

enum {
    PM_STEP_MAX_STATES = (UINT16_MAX + 1) / sizeof(pm_step_cell),
    PM_STEP_BATCH_NODES = 4,
    PM_STEP_BATCH_MARKS = 8,
    PM_STEP_MAX_BATCHES = 128, /* of one step */
    PM_STEP_FRESH_MARK = 1     /* as a source: the index of the batch's first node */
};

/* What a step adds to the tree. A second stack holds marks: where each unfinished phrase's nodes
 * begin. All of a batch's nodes and marks are written, and then only the true ones are counted. */
typedef struct pm_step_batch {
    pm_node nodes[PM_STEP_BATCH_NODES];  /* a mark is added to each link */
    uint32_t marks[PM_STEP_BATCH_MARKS]; /* to push, counted from the batch's first node */
    int8_t sources[PM_STEP_BATCH_NODES]; /* per node, its mark: 0 is the top, -1 the one below */
    uint8_t leaf;                        /* the node that is the token, or else `node_count` */
    uint8_t takes;                       /* the token: 0 or 1 */
    uint8_t node_count;
    int8_t base; /* where the new marks go, counted like a source */
    int8_t move; /* of the top */
} pm_step_batch;

/* A step's batches: the first in the low half, and how many in the high one. */
typedef uint32_t pm_step_script;

typedef struct pm_step_tables {
    const pm_step_cell *cells; /* column after column */
    const uint32_t *columns;   /* per token kind, its first cell */
    uint32_t state_count;
    const pm_step_script *scripts; /* per cell, if the machine builds trees */
    const pm_step_batch *batches;
    /* For a fork: the number of the state to go on in. */
    uint32_t (*choose)(uint32_t subject, const pm_token_kind *at);
} pm_step_tables;

#endif
