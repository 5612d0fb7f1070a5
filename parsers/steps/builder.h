/* Running a stack parser ahead of time, to get a step machine (runtime/steps/step_tables.h).
 *
 * A state is a window: the top of the parser's stack. The parser is run on each window and token up
 * to the next token, which gives the next window. Where windows would grow without end, their lower
 * part goes to the machine's stack, as the state to return to. ll/fast.c and lr/fast.c say what a
 * window holds and where it is cut. */
#ifndef PM_STEPS_BUILDER_H
#define PM_STEPS_BUILDER_H

#include "runtime/steps/step_tables.h"
#include "steps/batches.h"

typedef uint32_t pm_step_state; /* 0 is the start */
typedef uint32_t pm_step_id;    /* 0 rejects */
typedef uint32_t pm_step_group; /* a list of states; 0 is the empty one */

/* A cell before its states have places. A zeroed one rejects. */
typedef struct pm_step {
    uint32_t kind;       /* a pm_step_kind */
    uint32_t returns;    /* 0 or 1 */
    uint32_t next;       /* a state; the way out for a return; the subject of a fork */
    pm_step_group group; /* per way out, the state to return to; or the states of a fork */
    pm_step_script script;
} pm_step;

typedef struct pm_step_builder {
    pm_pool *pool;
    bool builds_tree;
    uint32_t reach;             /* how many unfinished phrases a window should hold at most */
    pm_index_list window;       /* bottom first */
    pm_index_list other_window; /* these two are work space for the source */
    pm_index_list states;
    pm_step_recorder tree;
    bool has_failed;
    pm_interner windows;
    pm_interner groups;
} pm_step_builder;

typedef struct pm_step_source {
    const void *parser;
    pm_index_list start; /* the first window */
    uint32_t terminal_count;
    /* Runs the parser on the builder's window, which it may change, and records its tree. */
    pm_step (*step)(const void *parser, pm_step_builder *builder, pm_token_kind token);
} pm_step_source;

typedef struct pm_step_graph {
    uint32_t state_count;
    uint32_t terminal_count;
    const pm_step_id *cells; /* a row of terminals per state */
    pm_interner steps;
    pm_interner groups;
    pm_step_batch_list batches;
} pm_step_graph;

/* With equal states merged. It has none if there would be more than `most_states` before that. */
pm_step_graph pm_step_graph_build(pm_pool *pool, const pm_step_source *source, bool builds_tree,
                                  uint32_t reach, uint32_t most_states);

/* ---- For sources ---- */

enum {
    PM_STEP_MAX_MOVES = 2000 /* of the parser within one step */
};

pm_step_state pm_step_state_of(pm_step_builder *self, const uint32_t *window, uint32_t count);
pm_step_group pm_step_group_of(pm_step_builder *self, pm_index_list states);

#endif
