#include "corpus/generate/coverage.h"

#include <assert.h>

/* Resolving a conflict can take a branch out of the language; then steering at it must stop. */
enum {
    MOST_SETBACKS = 12
};

static void add_routes(coverage *self, const grammar_shape *shape, const pm_expr *root) {
    if (root == NULL || self->nodes[root->id].is_possible ||
        !normal_form_derives(shape->normal, root)) {
        return;
    }
    pm_index_list queue = {0};
    PM_PUSH(self->pool, &queue, root->id);
    self->nodes[root->id].is_possible = true;
    for (uint32_t next = 0; next < queue.count; next++) {
        const pm_expr_id id = queue.items[next];
        self->nodes[id].wanted++;
        for (uint32_t i = 0; i < shape->successors[id].count; i++) {
            node_coverage *successor = &self->nodes[shape->successors[id].items[i]];
            if (!successor->is_possible) {
                successor->is_possible = true;
                successor->route_parent = id;
                self->nodes[id].wanted++;
                PM_PUSH(self->pool, &queue, shape->successors[id].items[i]);
            }
        }
    }
}

coverage *coverage_new(pm_pool *pool, const grammar_shape *shape) {
    const uint32_t count = shape->normal->grammar->exprs.count;
    coverage *self = PM_NEW(pool, coverage);
    self->pool = pool;
    self->nodes = PM_NEW_ARRAY(pool, node_coverage, count);
    for (pm_expr_id id = 0; id < count; id++) {
        self->nodes[id].route_parent = NO_ROUTE;
    }
    add_routes(self, shape, shape->main_list);
    add_routes(self, shape, normal_form_root(shape->normal));
    return self;
}

void coverage_add(coverage *self, pm_expr_id node) {
    if (self->nodes[node].is_derived) {
        return;
    }
    self->nodes[node].is_derived = true;
    PM_PUSH(self->pool, &self->derived, node);
    if (self->nodes[node].setbacks < MOST_SETBACKS) {
        while (node != NO_ROUTE && --self->nodes[node].wanted == 0) {
            node = self->nodes[node].route_parent;
        }
    }
}

void coverage_truncate(coverage *self, uint32_t count) {
    while (self->derived.count > count) {
        pm_expr_id node = self->derived.items[--self->derived.count];
        assert(self->nodes[node].is_derived);
        self->nodes[node].is_derived = false;
        if (++self->nodes[node].setbacks < MOST_SETBACKS) {
            while (node != NO_ROUTE && self->nodes[node].wanted++ == 0) {
                node = self->nodes[node].route_parent;
            }
        }
    }
}
