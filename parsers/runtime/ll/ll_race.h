/* Reading ahead along several branches at once, until only one of them is left. */
#ifndef PM_RUNTIME_LL_RACE_H
#define PM_RUNTIME_LL_RACE_H

#include "runtime/ll/ll_network.h"
#include "runtime/ll/ll_race_memory.h"

enum {
    PM_LL_MOST_RIVALS = 64
};

/* Where the parser stands. */
typedef struct pm_ll_place {
    pm_token_index token;
    const pm_ll_state_id *calls; /* the states of the open calls, outermost first */
    uint32_t depth;
} pm_ll_place;

/* The winner is the same wherever these tokens and calls are. */
typedef struct pm_ll_outcome {
    uint32_t winner;
    pm_token_index last_token;
    uint32_t calls_seen; /* innermost first; one more than the depth if the input's end mattered */
} pm_ll_outcome;

/* Set the first four fields, and zero the rest. It serves one input. */
typedef struct pm_ll_race {
    const pm_ll_network *network;
    const pm_tokens *tokens;
    uint64_t most_steps;
    pm_ll_race_memory store;
    uint64_t steps;
    /* The race in hand. */
    pm_ll_place place;
    pm_token_index now;
    uint32_t calls_seen;
    uint32_t rival_count;
    pm_token_index reach[PM_LL_MOST_RIVALS]; /* per rival, the last token that it has got to */
} pm_ll_race;

/* The rivals start in these states. The winner is the first that can read the rest of the input;
 * if none can, the first of those that get furthest. It is void if the race has run out. */
pm_ll_outcome pm_ll_race_run(pm_ll_race *self, pm_ll_place place, const pm_ll_state_id *starts,
                             uint32_t count);

static inline bool pm_ll_race_has_run_out(const pm_ll_race *self) {
    return self->steps > self->most_steps || self->store.memory.has_failed;
}

#endif
