/* What the grammar alone says about a stack during one search: which tokens may be put on it, and
 * how far it would get through the input unaided. Both are remembered. */
#ifndef PM_RECOVERY_PROSPECTS_H
#define PM_RECOVERY_PROSPECTS_H

#include "runtime/recovery/shared/careful_parser.h"

typedef struct pm_opening {
    pm_token_kind kind; /* 0 ends a stack's openings */
    pm_stack after;
} pm_opening;

/* Set the first two, and zero the rest. */
typedef struct pm_prospects {
    pm_careful_parser *parser;
    pm_token_index horizon;
    pm_triple_map known;
    PM_WORK_LIST(pm_opening) openings;
    PM_WORK_LIST(pm_triple) passed;
} pm_prospects;

void pm_prospects_release(pm_prospects *self);

/* Where the stack's openings begin in `openings`; far from the error, only those whose lack may
 * show late. Check the memory before reading them. */
uint32_t pm_prospects_openings(pm_prospects *self, pm_stack stack, bool is_far);
/* The first token from `next` on that would not fit, or the horizon. */
pm_token_index pm_prospects_reach(pm_prospects *self, pm_stack stack, pm_token_index next);

/* Whether the stack is just what the unrepaired input gives at this token. */
static inline bool pm_prospects_unchanged(const pm_prospects *self, pm_stack stack,
                                          pm_token_index next) {
    return next <= self->parser->next && self->parser->trail[next] == stack;
}

#endif
