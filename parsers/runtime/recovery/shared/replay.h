/* A plain LR parser that follows behind a recovery, once a repair is decided. It sees only tokens
 * that fit, so it never undoes a step, and it alone builds the tree and writes the trace. */
#ifndef PM_RUNTIME_REPLAY_H
#define PM_RUNTIME_REPLAY_H

#include "runtime/common/work_memory.h"
#include "runtime/lr/lr_machine.h"

typedef struct pm_replay_frame {
    pm_lr_state state;
    pm_node_index tree_end;
    uint32_t held_end;
} pm_replay_frame;

typedef struct pm_replay {
    const pm_lr_machine *machine;
    const pm_request *request;
    pm_result *result;
    pm_work_memory *memory;
    bool builds_tree;
    bool may_pop;
    PM_WORK_LIST(pm_replay_frame) frames;
    pm_work_numbers held;    /* with may_pop, the tokens that the stack stands for */
    bool has_ended_recovery; /* set by a rule of the machine's `ends_recovery` */
} pm_replay;

/* Set the fields above `frames` first. */
void pm_replay_start(pm_replay *self);
void pm_replay_release(pm_replay *self);

/* Takes the token at `next`, or one that a repair puts in front of it. */
void pm_replay_take(pm_replay *self, pm_token_index next);
void pm_replay_insert(pm_replay *self, pm_token_index next, pm_token_kind kind);
/* Makes the reductions that need no lookahead. */
void pm_replay_reduce_forced(pm_replay *self, pm_token_index next);
/* Cuts the stack to the depth of a pm_stack, and records the tokens that are lost. */
void pm_replay_pop_to(pm_replay *self, pm_token_index next, uint32_t depth);
/* Puts whatever is on the stack under the start symbol. */
void pm_replay_abandon(pm_replay *self);

/* A line of the trace, if there is one. */
void pm_replay_trace(const pm_replay *self, pm_token_index next, const char *action);

#endif
