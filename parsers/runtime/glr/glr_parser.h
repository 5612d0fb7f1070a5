/* The generalised LR parser. While there is one stack and one action it is a plain LR loop over an
 * array, which is here so that generated code can specialise it for its tables. */
#ifndef PM_RUNTIME_GLR_PARSER_H
#define PM_RUNTIME_GLR_PARSER_H

#include "runtime/glr/glr_tree.h"

enum {
    /* A parse ends without a verdict after so many steps, unless its request names a number. */
    PM_GLR_STEPS = 1000000000,
    PM_GLR_STEPS_PER_TOKEN = 4096
};

typedef struct pm_glr_frame {
    pm_lr_state state;
    /* These two are kept only for a tree. */
    pm_node_index tree_end; /* where the subtree of the next symbol begins */
    pm_token_index position;
} pm_glr_frame;

/* The top part of the only stack. Its lowest frame stands for a vertex of the graph. */
typedef struct pm_glr_stack {
    const pm_token_kind *kinds;
    pm_token_index next;
    pm_result *result;
    PM_WORK_LIST(pm_glr_frame) frames;
} pm_glr_stack;

/* Runs until the frames are full, the next action is not one shift or reduction, or a reduction
 * would pop the lowest frame. */
PM_ALWAYS_INLINE void pm_glr_run_alone(const pm_glr_tables *tables, pm_glr_stack *self,
                                       bool builds_tree) {
    const pm_token_kind *const kinds = self->kinds;
    pm_result *const result = self->result;
    pm_glr_frame *const bottom = self->frames.items;
    const pm_glr_frame *const last = bottom + self->frames.capacity - 1;
    pm_glr_frame *top = bottom + self->frames.count - 1;
    pm_token_index next = self->next;
    pm_lr_state state = top->state;
    for (pm_token_kind kind = kinds[next]; top != last;) {
        const pm_lr_entry action = pm_glr_action(tables, state, kind);
        PM_OBSERVE_PARSER(state, tables->state_count, action);
        if (action < tables->state_count) {
            if (PM_UNLIKELY(action == 0)) {
                break;
            }
            if (builds_tree) {
                pm_result_add_node(result, kind, next);
            }
            state = action;
            kind = kinds[++next];
        } else {
            const pm_rule_id rule = action - tables->state_count;
            if (PM_UNLIKELY(rule - 1 >= tables->rule_count - 1) ||
                PM_UNLIKELY(pm_lr_array_at(&tables->lengths, rule) > (size_t)(top - bottom))) {
                break;
            }
            top -= pm_lr_array_at(&tables->lengths, rule);
            const uint32_t left = pm_lr_array_at(&tables->lefts, rule);
            if (builds_tree && left < tables->named_count) {
                pm_result_add_node(result, tables->terminal_count + left, top->tree_end);
            }
            state = pm_glr_cell(&tables->gotos, top->state, left);
        }
        (++top)->state = state;
        if (builds_tree) {
            top->tree_end = result->tree.count;
            top->position = next;
        }
    }
    self->frames.count = (uint32_t)(top - bottom) + 1;
    self->next = next;
}

typedef struct pm_glr_setup {
    const pm_glr_tables *tables;
    bool builds_tree;
    bool traces;
    /* pm_glr_run_alone for these tables; or NULL, to keep every stack in the graph. A trace and a
     * listener need that. */
    void (*run_alone)(pm_glr_stack *stack);
    const pm_glr_listener *listener; /* or NULL; it hears only of valid input, with a tree */
} pm_glr_setup;

pm_verdict pm_glr_parse(const pm_glr_setup *setup, const pm_request *request, pm_result *result);

#endif
