#include "read/lex/state.h"

#include <stddef.h>

static uint32_t index_for(const pm_lex_state *self, pm_code_variable_id variable) {
    uint32_t index = 0;
    while (index < self->binding_count && self->bindings[index].variable < variable) {
        index++;
    }
    return index;
}

const pm_code_value *pm_lex_bound(const pm_lex_state *self, pm_code_variable_id variable) {
    const uint32_t index = index_for(self, variable);
    return index < self->binding_count && self->bindings[index].variable == variable
               ? &self->bindings[index].value
               : NULL;
}

void pm_lex_bind(pm_lex_state *self, pm_code_variable_id variable, pm_code_value value) {
    const uint32_t index = index_for(self, variable);
    if (index == self->binding_count || self->bindings[index].variable != variable) {
        if (self->binding_count == PM_LEX_MOST_BINDINGS) {
            return;
        }
        memmove(self->bindings + index + 1, self->bindings + index,
                (self->binding_count++ - index) * sizeof *self->bindings);
    }
    self->bindings[index] = (pm_lex_binding){variable, value};
}

void pm_lex_unbind(pm_lex_state *self, uint32_t index) {
    memmove(self->bindings + index, self->bindings + index + 1,
            (--self->binding_count - index) * sizeof *self->bindings);
}

static char *append(char *at, const void *bytes, size_t size) {
    return (char *)memcpy(at, bytes, size) + size;
}

uint32_t pm_lex_state_intern(const pm_lex_state *self, pm_interner *states) {
    char key[sizeof *self];
    char *end = append(key, self, offsetof(pm_lex_state, binding_count));
    end = append(end, self->saved, self->saved_count * sizeof *self->saved);
    end = append(end, self->frames, self->frame_count * sizeof *self->frames);
    end = append(end, self->operands, self->operand_count * sizeof *self->operands);
    end = append(end, self->bindings, self->binding_count * sizeof *self->bindings);
    return pm_interner_add(states, key, (size_t)(end - key));
}
