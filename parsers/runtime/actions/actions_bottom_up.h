/* Semantic actions under an LR parser: an attribute stack beside the parser's own.
 *
 * The parser does not know that a production has begun until it reduces part of it. So the frame of
 * the production's variables is made at its first action, and is recognised later by the height of
 * the stack at the production's start. Attributes wait on the stack until then.
 *
 * Generated code in front of this defines what actions_top_down.h names, and the arrays
 * pm_action_rules and pm_action_bindings. */
#ifndef PM_RUNTIME_ACTIONS_BOTTOM_UP_H
#define PM_RUNTIME_ACTIONS_BOTTOM_UP_H

#include "runtime/actions/action_rules.h"
#include "runtime/actions/action_token.h"

typedef struct pm_action_slot {
    pm_attribute attribute;
    bool is_taken; /* into its variable */
} pm_action_slot;

typedef struct pm_action_frame {
    uint32_t base;
    pm_variables variables;
} pm_action_frame;

typedef struct pm_actions {
    pm_action_input input;
    pm_action_slot *slots;
    uint32_t slot_count;
    uint32_t slot_capacity;
    pm_action_frame *frames;
    uint32_t frame_count;
    uint32_t frame_capacity;
    pm_token_index next;
} pm_actions;

static inline pm_actions pm_actions_start(const pm_request *request, pm_result *result) {
    return (pm_actions){.input = {.request = request, .result = result}};
}

/* Call it however the parse ended. */
static inline void pm_actions_finish(pm_actions *self) {
    pm_resize(&self->input.result->allocator, self->slots, 0);
    pm_resize(&self->input.result->allocator, self->frames, 0);
    pm_resize(&self->input.result->allocator, self->input.text, 0);
}

static inline void pm_actions_push(pm_actions *self, const pm_action_slot *slot) {
    pm_action_slot *slots = pm_action_input_reserve(&self->input, self->slots, &self->slot_capacity,
                                                    (size_t)self->slot_count + 1, sizeof *slots);
    if (slots != NULL) {
        self->slots = slots;
        slots[self->slot_count++] = *slot;
    }
}

static inline pm_variables *pm_actions_frame_for(pm_actions *self, const pm_action_rule *rule) {
    const uint32_t base = self->slot_count - rule->depth;
    if (self->frame_count == 0 || self->frames[self->frame_count - 1].base != base) {
        pm_action_frame *frames =
            pm_action_input_reserve(&self->input, self->frames, &self->frame_capacity,
                                    (size_t)self->frame_count + 1, sizeof *frames);
        if (frames == NULL) {
            return NULL;
        }
        self->frames = frames;
        frames[self->frame_count].base = base;
        pm_variables_begin(rule->production, &frames[self->frame_count++].variables);
    }
    return &self->frames[self->frame_count - 1].variables;
}

/* For every token shifted, the first half of a fused action included. */
static inline void pm_actions_shift(pm_actions *self) {
    const pm_action_slot token = {.is_taken = true};
    self->next++;
    pm_actions_push(self, &token);
}

/* For every reduction, by the rule's number in the BNF. */
static inline void pm_actions_reduce(pm_actions *self, uint32_t rule_number) {
    const pm_action_rule *rule = &pm_action_rules[rule_number];
    if (!pm_action_input_is_sound(&self->input) || self->slot_count < rule->depth) {
        return;
    }
    pm_action_slot reduced = {.is_taken = false};
    pm_variables *variables = rule->needs_frame ? pm_actions_frame_for(self, rule) : NULL;
    if (variables != NULL) {
        for (uint32_t i = 0; i < rule->binding_count; i++) {
            const pm_action_binding *binding = &pm_action_bindings[rule->first_binding + i];
            pm_action_slot *slot = &self->slots[self->slot_count - binding->distance];
            if (!slot->is_taken) {
                pm_variables_pass(binding->node, variables, &slot->attribute, &self->input,
                                  self->next);
                slot->is_taken = true;
            }
        }
        pm_variables_pass(rule->action, variables, &reduced.attribute, &self->input, self->next);
        if (rule->ends_production) {
            pm_variables_end(rule->production, variables, &reduced.attribute);
            self->frame_count--;
        }
    }
    self->slot_count -= rule->length;
    pm_actions_push(self, &reduced);
}

#endif
