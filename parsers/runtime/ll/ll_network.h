/* A grammar as a recursive transition network (Woods, "Transition Network Grammars for Natural
 * Language Analysis", 1970), on which a parser looks ahead. Each level of a production has states
 * of its own, so precedence is built in. */
#ifndef PM_RUNTIME_LL_NETWORK_H
#define PM_RUNTIME_LL_NETWORK_H

#include "runtime/ll/ll_common.h"

typedef uint32_t pm_ll_state_id;

/* Below the count of terminals, that one token; from there on, the network's sets in order. */
typedef uint32_t pm_ll_set_id;

typedef enum pm_ll_state_kind {
    PM_LL_RETURN,
    PM_LL_TAKE,  /* reads a token of the set `operand` */
    PM_LL_CHECK, /* goes on only in front of such a token */
    PM_LL_CALL,  /* the production that starts in the state `operand` */
    PM_LL_FORK   /* by the edges from `operand` up to `next` */
} pm_ll_state_kind;

typedef struct pm_ll_state {
    uint32_t kind;
    uint32_t operand;
    pm_ll_state_id next;
} pm_ll_state;

/* A fork's edges stand in order of preference. */
typedef struct pm_ll_edge {
    pm_ll_set_id tokens; /* with which it can go on */
    pm_ll_state_id target;
    uint32_t branch;
} pm_ll_edge;

typedef struct pm_ll_network {
    const pm_ll_state *states;
    const pm_ll_edge *edges;
    const uint64_t *sets;
    uint32_t terminal_count;
    /* All of a parse's predictions together may take so many steps, and more for each token. */
    uint32_t budget;
    uint32_t budget_per_token;
} pm_ll_network;

static inline bool pm_ll_network_has(const pm_ll_network *self, pm_ll_set_id set,
                                     pm_token_kind token) {
    if (set < self->terminal_count) {
        return set == token;
    }
    const size_t words = (self->terminal_count + 63) / 64;
    return pm_ll_set_has(self->sets + (set - self->terminal_count) * words, token);
}

#endif
