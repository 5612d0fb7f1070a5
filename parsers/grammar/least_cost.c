/* Settles nodes cheapest first, from a heap: a choice is ready once one of its parts is settled,
 * and any other node once all are. Source: Knuth, "A generalization of Dijkstra's algorithm", 1977.
 * */
#include "grammar/least_cost.h"

#include <assert.h>

typedef struct use {
    uint32_t user;
    uint32_t part_index;
} use;

typedef PM_VECTOR(use) use_list;

/* A binary min-heap of cost << 32 | node. */
typedef struct heap {
    uint64_t *entries;
    uint32_t count;
} heap;

static void heap_add(heap *self, uint32_t cost, uint32_t node) {
    const uint64_t entry = (uint64_t)cost << 32 | node;
    uint32_t at = self->count++;
    for (; at > 0 && self->entries[(at - 1) / 2] > entry; at = (at - 1) / 2) {
        self->entries[at] = self->entries[(at - 1) / 2];
    }
    self->entries[at] = entry;
}

static uint32_t heap_take(heap *self) {
    assert(self->count > 0);
    const uint32_t node = (uint32_t)self->entries[0];
    const uint64_t last = self->entries[--self->count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < self->count; at = child, child = 2 * at + 1) {
        child += child + 1 < self->count && self->entries[child + 1] < self->entries[child];
        if (last <= self->entries[child]) {
            break;
        }
        self->entries[at] = self->entries[child];
    }
    self->entries[at] = last;
    return node;
}

pm_least_costs pm_least_costs_of(pm_pool *pool, const pm_cost_node *nodes, uint32_t count) {
    const pm_least_costs result = {PM_NEW_ARRAY(pool, uint32_t, count),
                                   PM_NEW_ARRAY(pool, uint32_t, count)};
    pm_pool *scratch = pm_pool_child(pool);
    use_list *uses = PM_NEW_ARRAY(scratch, use_list, count);
    uint32_t *waiting = PM_NEW_ARRAY(scratch, uint32_t, count); /* parts still needed */
    uint64_t *sums = PM_NEW_ARRAY(scratch, uint64_t, count);
    heap ready = {PM_NEW_ARRAY(scratch, uint64_t, count), 0};
    for (uint32_t id = 0; id < count; id++) {
        result.cost[id] = PM_UNDERIVABLE;
        if (nodes[id].own_cost == PM_UNDERIVABLE) {
            continue;
        }
        sums[id] = nodes[id].own_cost;
        waiting[id] = nodes[id].is_choice ? 1 : nodes[id].part_count;
        for (uint32_t i = 0; i < nodes[id].part_count; i++) {
            PM_PUSH(scratch, &uses[nodes[id].parts[i]], (use){id, i});
        }
        if (waiting[id] == 0) {
            heap_add(&ready, nodes[id].own_cost, id);
        }
    }
    /* Nodes leave the heap cheapest first, so the first part to reach a choice is its best. */
    while (ready.count > 0) {
        const uint32_t id = heap_take(&ready);
        assert(result.cost[id] == PM_UNDERIVABLE); /* each node is settled once */
        result.cost[id] = (uint32_t)sums[id];
        for (uint32_t i = 0; i < uses[id].count; i++) {
            const use next = uses[id].items[i];
            if (waiting[next.user] == 0) {
                continue;
            }
            sums[next.user] = PM_MIN(sums[next.user] + sums[id], PM_UNDERIVABLE - 1);
            result.best_part[next.user] = next.part_index;
            if (--waiting[next.user] == 0) {
                heap_add(&ready, (uint32_t)sums[next.user], next.user);
            }
        }
    }
    pm_pool_delete(scratch);
    return result;
}
