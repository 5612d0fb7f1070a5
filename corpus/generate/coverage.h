/* Which nodes of a normal form have been derived, and the way to those that have not.
 *
 * Every node has one route: its shortest path from the main list or, failing that, from the start
 * symbol. The routes form a tree, so steering along them always ends at something new. */
#ifndef CORPUS_GENERATE_COVERAGE_H
#define CORPUS_GENERATE_COVERAGE_H

#include "corpus/generate/shape.h"

#define NO_ROUTE UINT32_MAX

typedef struct node_coverage {
    pm_expr_id route_parent; /* NO_ROUTE at a root, and where no program can get */
    uint32_t wanted;         /* itself, unless derived or given up, and its wanted route children */
    uint32_t setbacks;       /* how often deriving it had to be taken back */
    bool is_possible;
    bool is_derived;
} node_coverage;

typedef struct coverage {
    pm_pool *pool;
    node_coverage *nodes;
    pm_index_list derived; /* in order */
} coverage;

coverage *coverage_new(pm_pool *pool, const grammar_shape *shape);

void coverage_add(coverage *self, pm_expr_id node);
/* Takes back all but the first `count` derived nodes. */
void coverage_truncate(coverage *self, uint32_t count);

/* Whether the step lies on the route to a node that is still wanted. */
static inline bool coverage_wants(const coverage *self, const pm_expr *from, const pm_expr *to) {
    return self->nodes[to->id].wanted > 0 && self->nodes[to->id].route_parent == from->id;
}

#endif
