/* Finds a stack's escape route. exit_cost.h names the first token of a shortest completion, the
 * guide, and a table without conflicts takes one guide after another. A resolved conflict may
 * refuse a guide, or read it another way. So this is a best-first search on the table itself,
 * which tries the guide first, and the other tokens only when that gets no nearer to acceptance.
 * It stops at the first stack whose route is known. */
#include "runtime/recovery/shared/escape_route.h"

#include "runtime/recovery/shared/exit_cost.h"

enum {
    PATIENCE = 2000,    /* visits that get no nearer to the exit, before a stack counts as dead */
    VISITS_PER_TOP = 8, /* of those, to stacks with the same state on top */
    DEAD_END = 0        /* in place of a guide */
};

typedef struct waypoint {
    pm_stack stack;
    uint32_t previous;
    pm_token_kind arrival;
    bool has_tried_guide;
    uint32_t lowest_cost; /* on the way here */
    uint32_t detour;      /* tokens since that was reached */
    uint64_t rank;
} waypoint;

typedef struct route_search {
    pm_stack_store *stacks;
    PM_WORK_LIST(waypoint) points;
    pm_work_numbers heap;
    pm_triple_map seen; /* stacks, and the visits to each top state at each lowest cost */
    uint32_t lowest_cost;
    uint32_t patience;
    uint32_t goal; /* a waypoint, or PM_ABSENT */
} route_search;

static uint32_t known_guide(const pm_stack_store *stacks, pm_stack stack) {
    return pm_stack_recall(stacks, stack, PM_TOPIC_ROUTE_GUIDE, 0);
}

static bool comes_first(const route_search *self, uint32_t one, uint32_t other) {
    const uint64_t rank = self->points.items[one].rank;
    const uint64_t other_rank = self->points.items[other].rank;
    return rank != other_rank ? rank < other_rank : one < other;
}

static void heap_add(route_search *self, uint32_t point) {
    uint32_t at = self->heap.count;
    PM_WORK_PUSH(self->stacks->memory, &self->heap, point);
    if (self->stacks->memory->has_failed) {
        return;
    }
    for (; at > 0 && comes_first(self, point, self->heap.items[(at - 1) / 2]); at = (at - 1) / 2) {
        self->heap.items[at] = self->heap.items[(at - 1) / 2];
    }
    self->heap.items[at] = point;
}

static void heap_remove_first(route_search *self) {
    uint32_t *heap = self->heap.items;
    const uint32_t moved = heap[--self->heap.count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < self->heap.count; at = child, child = 2 * at + 1) {
        if (child + 1 < self->heap.count && comes_first(self, heap[child + 1], heap[child])) {
            child++;
        }
        if (comes_first(self, moved, heap[child])) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static void add_waypoint(route_search *self, waypoint point) {
    pm_stack_store *stacks = self->stacks;
    const pm_triple key = {point.stack, 0, 0};
    if (point.stack == PM_NO_STACK || known_guide(stacks, point.stack) == DEAD_END ||
        pm_triple_map_get(&self->seen, key) != PM_ABSENT) {
        return;
    }
    const uint32_t cost = pm_nearest_exit(stacks, point.stack).cost;
    if (cost == PM_NO_EXIT) {
        return;
    }
    if (cost < point.lowest_cost) {
        point.lowest_cost = cost;
        point.detour = 0;
    }
    if (cost < self->lowest_cost) {
        self->lowest_cost = cost;
        self->patience = PATIENCE;
    }
    point.rank = (uint64_t)cost + point.detour;
    pm_triple_map_put(&self->seen, stacks->memory, key, 0);
    PM_WORK_PUSH(stacks->memory, &self->points, point);
    heap_add(self, self->points.count - 1);
}

static void try_token(route_search *self, uint32_t from, pm_token_kind kind) {
    if (pm_machine_can_insert(self->stacks->machine, kind)) {
        const waypoint point = self->points.items[from];
        add_waypoint(self, (waypoint){.stack = pm_stack_after(self->stacks, point.stack, kind),
                                      .previous = from,
                                      .arrival = kind,
                                      .lowest_cost = point.lowest_cost,
                                      .detour = point.detour + 1});
    }
}

static void set_route(pm_stack_store *stacks, pm_stack stack, pm_token_kind guide,
                      uint32_t length) {
    pm_stack_remember(stacks, stack, PM_TOPIC_ROUTE_GUIDE, 0, guide);
    pm_stack_remember(stacks, stack, PM_TOPIC_ROUTE_LENGTH, 0, length);
}

/* Where resolved conflicts let the stack only grow, the same top states recur for ever. */
static bool is_visited_too_often(route_search *self, pm_stack stack) {
    const pm_triple key = {self->lowest_cost, pm_stack_top(self->stacks, stack).state, 1};
    const uint32_t known = pm_triple_map_get(&self->seen, key);
    const uint32_t visits = known == PM_ABSENT ? 1 : known + 1;
    pm_triple_map_put(&self->seen, self->stacks->memory, key, visits);
    return visits > VISITS_PER_TOP;
}

static void visit_first(route_search *self) {
    pm_stack_store *stacks = self->stacks;
    const pm_token_kind eof = pm_machine_eof(stacks->machine);
    const uint32_t index = self->heap.items[0];
    const waypoint point = self->points.items[index];
    if (point.has_tried_guide) {
        heap_remove_first(self);
        for (pm_token_kind kind = 1; kind < eof; kind++) {
            try_token(self, index, kind);
        }
    } else if (known_guide(stacks, point.stack) != PM_ABSENT) {
        self->goal = index;
    } else if (pm_stack_after(stacks, point.stack, eof) != PM_NO_STACK) {
        set_route(stacks, point.stack, eof, 0);
        self->goal = index;
    } else if (is_visited_too_often(self, point.stack)) {
        heap_remove_first(self);
    } else {
        self->points.items[index].has_tried_guide = true;
        try_token(self, index, pm_nearest_exit(stacks, point.stack).guide);
    }
}

static void remember_outcome(route_search *self) {
    const waypoint *points = self->points.items;
    if (self->goal == PM_ABSENT) {
        for (uint32_t i = 0; i < self->points.count; i++) {
            if (points[i].has_tried_guide) {
                pm_stack_remember(self->stacks, points[i].stack, PM_TOPIC_ROUTE_GUIDE, 0, DEAD_END);
            }
        }
        return;
    }
    uint32_t length =
        pm_stack_recall(self->stacks, points[self->goal].stack, PM_TOPIC_ROUTE_LENGTH, 0);
    for (uint32_t at = self->goal; at != 0; at = points[at].previous) {
        set_route(self->stacks, points[points[at].previous].stack, points[at].arrival, ++length);
    }
}

bool pm_route_find(pm_stack_store *stacks, pm_stack stack) {
    pm_work_memory *memory = stacks->memory;
    const uint32_t guide = known_guide(stacks, stack);
    if (guide != PM_ABSENT) {
        return guide != DEAD_END && !memory->has_failed;
    }
    route_search self = {.stacks = stacks, .lowest_cost = PM_NO_EXIT, .goal = PM_ABSENT};
    add_waypoint(&self, (waypoint){.stack = stack, .lowest_cost = PM_NO_EXIT});
    while (self.goal == PM_ABSENT && self.heap.count > 0 && self.patience > 0 &&
           !memory->has_failed) {
        self.patience--;
        visit_first(&self);
    }
    if (!memory->has_failed) {
        remember_outcome(&self);
    }
    pm_work_free(memory, self.points.items);
    pm_work_free(memory, self.heap.items);
    pm_triple_map_release(&self.seen, memory);
    return self.goal != PM_ABSENT && !memory->has_failed;
}

pm_token_kind pm_route_guide(const pm_stack_store *stacks, pm_stack stack) {
    const uint32_t guide = known_guide(stacks, stack);
    /* Only a failure of memory breaks a route off. */
    return guide == PM_ABSENT ? pm_machine_eof(stacks->machine) : (pm_token_kind)guide;
}

/* PM_NO_STACK past the route's end. */
static pm_stack next_on_route(pm_stack_store *stacks, pm_stack stack) {
    const pm_token_kind guide = pm_route_guide(stacks, stack);
    return guide == pm_machine_eof(stacks->machine) ? PM_NO_STACK
                                                    : pm_stack_after(stacks, stack, guide);
}

/* Only failures are memoised: the cost of a walk that succeeds is amortised over the tokens that
 * are then inserted. */
bool pm_route_has_anchor(pm_stack_store *stacks, pm_stack stack, pm_token_kind kind) {
    pm_stack end = stack;
    for (;
         end != PM_NO_STACK && pm_stack_recall(stacks, end, PM_TOPIC_NO_ANCHOR, kind) == PM_ABSENT;
         end = next_on_route(stacks, end)) {
        if (pm_stack_after(stacks, end, kind) != PM_NO_STACK) {
            return true;
        }
    }
    for (pm_stack at = stack; at != end && at != PM_NO_STACK; at = next_on_route(stacks, at)) {
        if (at == stack ||
            pm_stack_recall(stacks, at, PM_TOPIC_ROUTE_LENGTH, 0) % PM_MEMO_STRIDE == 0) {
            pm_stack_remember(stacks, at, PM_TOPIC_NO_ANCHOR, kind, 0);
        }
    }
    return false;
}

void pm_route_add_edits(pm_stack_store *stacks, pm_stack stack, pm_token_index token,
                        pm_token_kind kind, pm_edit_list *edits) {
    while (pm_stack_after(stacks, stack, kind) == PM_NO_STACK && !stacks->memory->has_failed) {
        const pm_token_kind guide = pm_route_guide(stacks, stack);
        PM_ASSERT(guide != DEAD_END && guide != pm_machine_eof(stacks->machine));
        PM_WORK_PUSH(stacks->memory, edits, (pm_edit){PM_EDIT_INSERT, token, guide});
        stack = pm_stack_after(stacks, stack, guide);
    }
}
