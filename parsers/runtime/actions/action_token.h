/* `t`, the token in front of a semantic action. */
#ifndef PM_RUNTIME_ACTION_TOKEN_H
#define PM_RUNTIME_ACTION_TOKEN_H

#include "parsemark/backend.h"

typedef struct pm_action_token {
    pm_token_kind kind;
    const char *text; /* NUL-terminated; lives until the action ends */
    uint32_t length;
    pm_offset offset;
    long long number; /* the text as a decimal or 0x number; of 'x', the character's code */
    double real;
} pm_action_token;

/* What both kinds of parser keep while they run actions. */
typedef struct pm_action_input {
    const pm_request *request;
    pm_result *result;
    char *text;
    uint32_t text_capacity;
} pm_action_input;

/* Actions end with the first error: after it, attributes would have no meaning. */
static inline bool pm_action_input_is_sound(const pm_action_input *self) {
    return self->result->errors.count == 0 && !self->result->out_of_memory;
}

/* As pm_reserve, noting a failure in the result. */
void *pm_action_input_reserve(const pm_action_input *self, void *items, uint32_t *capacity,
                              size_t needed, size_t item_size);

/* The token before `next`; an empty one at the start. */
pm_action_token pm_action_input_token(pm_action_input *self, pm_token_index next);

#endif
