/* Telling branches apart by the tokens after the next: strong LL(k), which knows no context. */
#ifndef PM_LL_LOOKAHEAD_H
#define PM_LL_LOOKAHEAD_H

#include "ll/branches.h"
#include "support/interner.h"

typedef uint32_t pm_lookahead_id;

typedef struct pm_lookahead_edge {
    pm_symbol_id token;
    uint32_t is_final;
    uint32_t target; /* a branch if final, otherwise a node with a lower number */
} pm_lookahead_edge;

/* A test of one token. Equal nodes are shared, so the tests of a grammar form one graph. */
typedef struct pm_lookahead_node {
    uint32_t distance;   /* of that token from the next one */
    pm_branch otherwise; /* for a token without an edge, be it valid or not */
    uint32_t edge_count;
    pm_lookahead_edge edges[];
} pm_lookahead_node;

static inline const pm_lookahead_node *pm_lookahead_node_at(const pm_interner *nodes,
                                                            pm_lookahead_id id) {
    return nodes->keys.items[id].bytes;
}

typedef enum pm_lookahead_outcome {
    PM_LOOKAHEAD_DECIDES,
    PM_LOOKAHEAD_FAILS,
    PM_LOOKAHEAD_STOPPED /* at PM_MAX_LOOKAHEAD_STEPS */
} pm_lookahead_outcome;

typedef struct pm_lookahead {
    pm_lookahead_outcome outcome;
    pm_lookahead_id root;
    /* If it decides, a longest string that leaves the branches open: k is its length plus 1.
     * If it fails, one that no more tokens within the limit can follow. */
    pm_token_string shared;
    /* On invalid input, the branch taken may fail before the first token that is wrong: it counts
     * on what follows its production somewhere else, or on a token that a greedy part takes. */
    bool depends_on_context;
} pm_lookahead;

/* For two or more rivals that have read nothing yet, and can all read the token. It looks at `most`
 * tokens, which is at most PM_MAX_LOOKAHEAD. */
pm_lookahead pm_lookahead_build(pm_prefix_search *search, pm_interner *nodes,
                                const pm_rival_list *rivals, pm_symbol_id token, uint32_t most);

#endif
