/* How far a search for repairs may go. A file starts with a stock of steps, and earns more with
 * every token, so all its searches together take linear time. A request's max_steps replaces both.
 */
#ifndef PM_RUNTIME_SEARCH_BUDGET_H
#define PM_RUNTIME_SEARCH_BUDGET_H

#include "runtime/recovery/shared/recovery_parser.h"

/* These stand here, and not with the other limits, because generated code carries them. */
enum {
    PM_SEARCH_STEPS_PER_ERROR = 1000000,
    PM_SEARCH_STEPS_PER_FILE = 2000000,
    PM_SEARCH_STEPS_PER_TOKEN = 256
};

/* The value of parser->stacks.steps at which a search that starts now must stop. */
static inline uint64_t pm_search_deadline(const pm_recovery_parser *parser) {
    const uint64_t given = parser->request->max_steps;
    const uint64_t earned =
        given != 0 ? given
                   : PM_SEARCH_STEPS_PER_FILE + (uint64_t)PM_SEARCH_STEPS_PER_TOKEN * parser->next;
    const uint64_t spent = parser->result->search_steps;
    const uint64_t left = earned > spent ? earned - spent : 0;
    return parser->stacks.steps +
           (left < PM_SEARCH_STEPS_PER_ERROR ? left : PM_SEARCH_STEPS_PER_ERROR);
}

#endif
