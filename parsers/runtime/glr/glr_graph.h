/* All the stacks of a generalised parser, as one graph. */
#ifndef PM_RUNTIME_GLR_GRAPH_H
#define PM_RUNTIME_GLR_GRAPH_H

#include "runtime/glr/glr_forest.h"

typedef uint32_t pm_vertex_id; /* 0 is none */
typedef uint32_t pm_edge_id;   /* 0 is none */

typedef struct pm_vertex {
    pm_lr_state state;
    pm_token_index position; /* of the next token; kept only for a forest */
    pm_edge_id first_edge;
    uint32_t waiting; /* the latest reduction to have passed through, plus 1 */
} pm_vertex;

typedef struct pm_edge {
    pm_vertex_id below;
    pm_phrase_id phrase; /* what lies between the two */
    pm_edge_id next;
} pm_edge;

/* Start from the first four fields. */
typedef struct pm_graph {
    const pm_glr_tables *tables;
    pm_glr_effort *effort;
    pm_forest *forest;        /* or NULL, to recognise only */
    const pm_request *traced; /* or NULL */
    PM_WORK_LIST(pm_vertex) vertices;
    PM_WORK_LIST(pm_edge) edges;
    pm_vertex_id first_top; /* the vertices from here on are the tops of the stacks */
    size_t size_after_sweep;
    /* For the token in hand. */
    pm_token_index position;
    pm_vertex_id first_open; /* the vertices from here on can still get edges */
    pm_edge_id first_open_edge;
    pm_vertex_id *by_state; /* open vertices; an entry counts only if its vertex bears it out */
    pm_vertex_id accepting;
    PM_WORK_LIST(struct pm_graph_shift) shifts;
    PM_WORK_LIST(struct pm_graph_reduction) reductions;
    struct pm_graph_visit *visits;
    uint32_t visit_capacity; /* 0 or a power of two */
    uint32_t round;
} pm_graph;

void pm_graph_release(pm_graph *self);

/* Puts a vertex on another, or on nothing, and makes it the only top. 0 if memory has failed. */
pm_vertex_id pm_graph_push(pm_graph *self, pm_vertex_id below, pm_phrase_id phrase,
                           pm_lr_state state, pm_token_index position);

/* Makes every reduction that the token allows, and tells whether some stack can then shift or
 * accept it. */
bool pm_graph_reduce(pm_graph *self, pm_token_index position, pm_token_kind kind);
/* One of these two must follow. */
void pm_graph_shift(pm_graph *self);
void pm_graph_take_back(pm_graph *self);

/* Once enough has piled up, frees what no top reaches, in the forest too. */
void pm_graph_sweep(pm_graph *self);

static inline uint32_t pm_graph_top_count(const pm_graph *self) {
    return self->vertices.count - self->first_top;
}

#endif
