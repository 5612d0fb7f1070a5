/* A production is left-recursive if it lies on a cycle of the graph in which X leads to each Y
 * that it can call before reading a token. Each strongly connected component is reported once,
 * with a shortest cycle through its first production, found breadth first. */
#include "ll/recursion.h"

#include "support/digraph.h"

enum {
    SHOWN_STEPS = 8
};

void pm_ll_add_leading_calls(const pm_ll_work *work, pm_pool *pool, const pm_expr *expr,
                             pm_ll_expr_list *calls) {
    if (pm_ll_is_call(work, expr)) {
        PM_PUSH(pool, calls, expr);
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        const pm_expr *child = expr->children.items[i];
        pm_ll_add_leading_calls(work, pool, child, calls);
        if (expr->kind == PM_EXPR_SEQUENCE && !work->analysis->deletable[child->id]) {
            return;
        }
    }
}

typedef struct leading_graph {
    pm_pool *pool;
    pm_ll_expr_list *calls;
    const uint32_t *components;
    const pm_expr **arrivals; /* per production, the call by which a search first reached it */
} leading_graph;

/* Breadth first within the production's component; false if no path leads back to it. */
static bool find_cycle(leading_graph *graph, pm_symbol_id production, pm_bitset members) {
    pm_index_list queue = {0};
    PM_PUSH(graph->pool, &queue, production);
    for (uint32_t next = 0; next < queue.count; next++) {
        const pm_ll_expr_list *calls = &graph->calls[queue.items[next]];
        for (uint32_t i = 0; i < calls->count; i++) {
            const pm_symbol_id callee = calls->items[i]->symbol;
            if (graph->components[callee] == graph->components[production] &&
                graph->arrivals[callee] == NULL) {
                graph->arrivals[callee] = calls->items[i];
                pm_bitset_add(members, callee);
                PM_PUSH(graph->pool, &queue, callee);
            }
        }
    }
    return graph->arrivals[production] != NULL;
}

static pm_left_recursion describe_cycle(const pm_ll_work *work, const leading_graph *graph,
                                        pm_symbol_id production) {
    pm_ll_expr_list backwards = {0};
    pm_symbol_id at = production;
    do {
        PM_PUSH(graph->pool, &backwards, graph->arrivals[at]);
        at = graph->arrivals[at]->production;
    } while (at != production);

    pm_text cycle = pm_text_new(work->pool);
    pm_text_add(&cycle, pm_ll_name(work, production));
    for (uint32_t shown = 0; shown < backwards.count; shown++) {
        if (shown == SHOWN_STEPS && shown + 1 < backwards.count) {
            pm_text_add(&cycle, " -> ...");
            shown = backwards.count - 1;
        }
        const pm_expr *call = backwards.items[backwards.count - 1 - shown];
        pm_text_format(&cycle, " -> %s", pm_ll_name(work, call->symbol));
    }
    return (pm_left_recursion){backwards.items[backwards.count - 1], cycle.data};
}

const pm_left_recursions *pm_ll_left_recursions(pm_ll_work *work) {
    if (work->left_recursions != NULL) {
        return work->left_recursions;
    }
    const uint32_t count = work->grammar->symbols.count;
    leading_graph graph = {.pool = pm_pool_child(work->pool)};
    graph.calls = PM_NEW_ARRAY(graph.pool, pm_ll_expr_list, count);
    graph.arrivals = PM_NEW_ARRAY(graph.pool, const pm_expr *, count);
    pm_index_list *edges = PM_NEW_ARRAY(graph.pool, pm_index_list, count);
    for (pm_symbol_id id = work->grammar->terminal_count; id < count; id++) {
        if (pm_bitset_has(work->analysis->reachable, id)) {
            pm_ll_add_leading_calls(work, graph.pool, pm_ll_body(work, id), &graph.calls[id]);
        }
        for (uint32_t i = 0; i < graph.calls[id].count; i++) {
            PM_PUSH(graph.pool, &edges[id], graph.calls[id].items[i]->symbol);
        }
    }
    graph.components = pm_digraph_components(graph.pool, edges, count);

    pm_left_recursions *found = PM_NEW(work->pool, pm_left_recursions);
    found->productions = pm_bitset_new(work->pool, count);
    found->groups = pm_pool_copy(work->pool, graph.components, count, sizeof *graph.components);
    for (pm_symbol_id id = work->grammar->terminal_count; id < count; id++) {
        if (!pm_bitset_has(found->productions, id) && find_cycle(&graph, id, found->productions)) {
            PM_PUSH(work->pool, &found->list, describe_cycle(work, &graph, id));
        }
    }
    pm_pool_delete(graph.pool);
    work->left_recursions = found;
    return found;
}

/* Every cycle holds an edge that leads back to an open node of a depth-first search. */
pm_bitset pm_ll_cycle_heads(const pm_ll_work *work) {
    const uint32_t count = work->grammar->symbols.count;
    pm_pool *scratch = pm_pool_child(work->pool);
    pm_index_list *callees = PM_NEW_ARRAY(scratch, pm_index_list, count);
    for (pm_symbol_id id = work->grammar->terminal_count; id < count; id++) {
        for (uint32_t i = 0; i < work->uses[id].count && !pm_ll_is_continuation(work, id); i++) {
            PM_PUSH(scratch, &callees[pm_ll_owner(work, work->uses[id].items[i]->production)], id);
        }
    }
    const pm_bitset heads = pm_bitset_new(work->pool, count);
    const pm_bitset seen = pm_bitset_new(scratch, count);
    const pm_bitset open = pm_bitset_new(scratch, count);
    pm_index_list path = {0};
    PM_PUSH(scratch, &path, work->grammar->start);
    while (path.count > 0) {
        const pm_symbol_id caller = path.items[path.count - 1];
        pm_bitset_add(seen, caller);
        pm_bitset_add(open, caller);
        if (callees[caller].count == 0) {
            pm_bitset_remove(open, caller);
            path.count--;
            continue;
        }
        const pm_symbol_id callee = callees[caller].items[--callees[caller].count];
        if (pm_bitset_has(open, callee)) {
            pm_bitset_add(heads, callee);
        } else if (!pm_bitset_has(seen, callee)) {
            PM_PUSH(scratch, &path, callee);
        }
    }
    pm_pool_delete(scratch);
    return heads;
}
