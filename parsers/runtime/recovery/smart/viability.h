/* What the grammar alone says about a stack during one search: which tokens may be put on it, and
 * how far it would get through the input unaided. Both are remembered. */
#ifndef PM_RUNTIME_VIABILITY_H
#define PM_RUNTIME_VIABILITY_H

#include "runtime/recovery/shared/recovery_parser.h"

typedef struct pm_continuation {
    pm_token_kind kind; /* 0 ends a stack's continuations */
    pm_stack after;
} pm_continuation;

/* Set the first two, and zero the rest. */
typedef struct pm_viability {
    pm_recovery_parser *parser;
    pm_token_index horizon;
    pm_triple_map known;
    PM_WORK_LIST(pm_continuation) continuations;
    PM_WORK_LIST(pm_triple) passed;
} pm_viability;

void pm_viability_release(pm_viability *self);

/* Where the stack's continuations begin in `continuations`; far from the error, only those whose
 * lack may show late. Check the memory before reading them. */
uint32_t pm_viability_continuations(pm_viability *self, pm_stack stack, bool is_far);
/* The first token from `next` on that would not fit, or the horizon. */
pm_token_index pm_viability_reach(pm_viability *self, pm_stack stack, pm_token_index next);

/* Whether the stack is just what the unrepaired input gives at this token. */
static inline bool pm_viability_unchanged(const pm_viability *self, pm_stack stack,
                                          pm_token_index next) {
    return next <= self->parser->next && self->parser->trail[next] == stack;
}

#endif
