/* Semantic actions under a top-down parser: a frame of variables for each open production.
 *
 * Generated code in front of this defines pm_attribute, pm_variables, pm_variables_begin,
 * pm_variables_end and pm_variables_pass. Every call below does nothing once there is an error. */
#ifndef PM_RUNTIME_ACTIONS_TOP_DOWN_H
#define PM_RUNTIME_ACTIONS_TOP_DOWN_H

#include "runtime/actions/action_token.h"

typedef struct pm_action_frame {
    pm_symbol_id production;
    pm_variables variables;
} pm_action_frame;

typedef struct pm_actions {
    pm_action_input input;
    pm_action_frame *frames;
    uint32_t frame_count;
    uint32_t frame_capacity;
    pm_attribute returned; /* by the production that ended last */
} pm_actions;

static inline pm_actions pm_actions_start(const pm_request *request, pm_result *result) {
    return (pm_actions){.input = {.request = request, .result = result}};
}

/* Call it however the parse ended. */
static inline void pm_actions_finish(pm_actions *self) {
    pm_resize(&self->input.result->allocator, self->frames, 0);
    pm_resize(&self->input.result->allocator, self->input.text, 0);
}

/* At the start of every production of the grammar. */
static inline void pm_actions_enter(pm_actions *self, pm_symbol_id production) {
    if (!pm_action_input_is_sound(&self->input)) {
        return;
    }
    pm_action_frame *frames =
        pm_action_input_reserve(&self->input, self->frames, &self->frame_capacity,
                                (size_t)self->frame_count + 1, sizeof *frames);
    if (frames != NULL) {
        self->frames = frames;
        frames[self->frame_count].production = production;
        pm_variables_begin(production, &frames[self->frame_count++].variables);
    }
}

/* At an action, and right after a production that was called with an attribute. `node` is the
 * pm_expr_id of either, and `next` the lookahead token. */
static inline void pm_actions_pass(pm_actions *self, uint32_t node, pm_token_index next) {
    if (pm_action_input_is_sound(&self->input) && self->frame_count > 0) {
        pm_variables_pass(node, &self->frames[self->frame_count - 1].variables, &self->returned,
                          &self->input, next);
    }
}

/* At the end of every production. */
static inline void pm_actions_leave(pm_actions *self) {
    if (pm_action_input_is_sound(&self->input) && self->frame_count > 0) {
        const pm_action_frame *frame = &self->frames[--self->frame_count];
        pm_variables_end(frame->production, &frame->variables, &self->returned);
    }
}

#endif
