/* The cheapest derivations in an and/or graph (Knuth's generalisation of Dijkstra's algorithm).
 * With fitting costs for the terminals this answers "deletable?", "can it end?" and "how short?".
 */
#ifndef PM_GRAMMAR_LEAST_COST_H
#define PM_GRAMMAR_LEAST_COST_H

#include "runtime/lr/lr_machine.h"
#include "support/vector.h"

/* A choice costs as much as its cheapest part; any other node, `own_cost` plus all its parts. */
typedef struct pm_cost_node {
    bool is_choice;
    uint32_t own_cost; /* PM_UNDERIVABLE rules the node out */
    const uint32_t *parts;
    uint32_t part_count;
} pm_cost_node;

typedef struct pm_least_costs {
    uint32_t *cost;      /* sums stop just short of PM_UNDERIVABLE */
    uint32_t *best_part; /* of a choice: an index into its parts; following these never cycles */
} pm_least_costs;

pm_least_costs pm_least_costs_of(pm_pool *pool, const pm_cost_node *nodes, uint32_t count);

#endif
