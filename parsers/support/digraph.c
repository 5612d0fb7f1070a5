/* Strongly connected components by Tarjan's algorithm ("Depth-First Search and Linear Graph
 * Algorithms", 1972), with the call stack made explicit. Components come out in reverse
 * topological order and their members share one set, so one pass over them closes the sets, as
 * in DeRemer and Pennello's `digraph` (1982). */
#include "support/digraph.h"

#include <assert.h>

#define UNASSIGNED UINT32_MAX

typedef struct visit {
    uint32_t node;
    uint32_t next_edge;
    uint32_t depth; /* of the node on the stack of open nodes */
} visit;

uint32_t *pm_digraph_components(pm_pool *pool, const pm_index_list *edges, uint32_t node_count) {
    uint32_t *component = PM_NEW_ARRAY(pool, uint32_t, node_count);
    pm_pool *scratch = pm_pool_child(pool);
    uint32_t *low = PM_NEW_ARRAY(scratch, uint32_t, node_count); /* 0: not seen yet */
    uint32_t *open = PM_NEW_ARRAY(scratch, uint32_t, node_count);
    visit *visits = PM_NEW_ARRAY(scratch, visit, node_count);
    uint32_t open_count = 0;
    uint32_t component_count = 0;
    for (uint32_t root = 0; root < node_count; root++) {
        uint32_t visit_count = 0;
        uint32_t entering = low[root] == 0 ? root : UNASSIGNED;
        while (entering != UNASSIGNED || visit_count > 0) {
            if (entering != UNASSIGNED) {
                open[open_count++] = entering;
                low[entering] = open_count;
                visits[visit_count++] = (visit){entering, 0, open_count};
                entering = UNASSIGNED;
            }
            visit *top = &visits[visit_count - 1];
            if (top->next_edge < edges[top->node].count) {
                const uint32_t target = edges[top->node].items[top->next_edge];
                assert(target < node_count);
                if (low[target] == 0) {
                    entering = target;
                } else {
                    low[top->node] = PM_MIN(low[top->node], low[target]);
                    top->next_edge++;
                }
                continue;
            }
            if (low[top->node] == top->depth) {
                while (open_count >= top->depth) {
                    const uint32_t member = open[--open_count];
                    low[member] = UNASSIGNED;
                    component[member] = component_count;
                }
                component_count++;
            }
            visit_count--;
        }
    }
    pm_pool_delete(scratch);
    return component;
}

void pm_digraph_close(pm_pool *pool, const pm_index_list *edges, uint32_t node_count,
                      const pm_bitset *sets) {
    pm_pool *scratch = pm_pool_child(pool);
    const uint32_t *component = pm_digraph_components(scratch, edges, node_count);
    /* Each component's members as a chain of node numbers plus 1. */
    uint32_t *head = PM_NEW_ARRAY(scratch, uint32_t, node_count);
    uint32_t *next = PM_NEW_ARRAY(scratch, uint32_t, node_count);
    for (uint32_t node = 0; node < node_count; node++) {
        next[node] = head[component[node]];
        head[component[node]] = node + 1;
    }
    for (uint32_t id = 0; id < node_count && head[id] != 0; id++) {
        const pm_bitset shared = sets[head[id] - 1];
        for (uint32_t member = head[id]; member != 0; member = next[member - 1]) {
            pm_bitset_unite(shared, sets[member - 1]);
            for (uint32_t i = 0; i < edges[member - 1].count; i++) {
                assert(component[edges[member - 1].items[i]] <= id);
                pm_bitset_unite(shared, sets[edges[member - 1].items[i]]);
            }
        }
        for (uint32_t member = next[head[id] - 1]; member != 0; member = next[member - 1]) {
            pm_bitset_unite(sets[member - 1], shared);
        }
    }
    pm_pool_delete(scratch);
}
