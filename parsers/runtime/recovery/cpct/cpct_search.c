/* The search of Diekmann and Tratt's CPCT+ (see cpct.h), a uniform-cost search over
 * configurations: a stack and a position. Inserts and deletes cost 1 and shifts nothing, so it
 * goes level by level. A level is first closed under shifts; only if it holds no success are its
 * edits tried. Equivalent configurations are merged, and keep every way of arriving. */
#include "runtime/recovery/cpct/cpct_search.h"

#include "runtime/recovery/shared/search_budget.h"

typedef enum move_kind {
    MOVE_INSERT,
    MOVE_DELETE,
    MOVE_SHIFT
} move_kind;

typedef struct configuration {
    pm_stack stack;
    pm_token_index next;
    uint16_t shifts; /* at the end of its moves */
    bool ends_in_delete;
    uint32_t first_arrival;
    uint32_t last_arrival;
} configuration;

typedef struct arrival {
    uint32_t from; /* a configuration */
    move_kind move;
    pm_token_kind inserted;
    uint32_t sibling; /* the next arrival at the same configuration, or PM_ABSENT */
} arrival;

typedef struct repair_search {
    pm_recovery_parser *parser;
    pm_work_memory *memory;
    uint64_t deadline;
    PM_WORK_LIST(configuration) configurations;
    PM_WORK_LIST(arrival) arrivals;
    pm_triple_map merged;
    uint32_t level_start; /* the first configuration of the highest cost */
    pm_work_numbers successes;
} repair_search;

static bool is_within_budget(const repair_search *self) {
    return self->parser->stacks.steps < self->deadline && !self->memory->has_failed &&
           self->configurations.count < PM_CPCT_CONFIGURATIONS;
}

static void arrive(repair_search *self, configuration to, arrival by) {
    if (to.stack == PM_NO_STACK) {
        return;
    }
    const pm_triple key = {to.stack, to.next, to.shifts * 2U + (to.ends_in_delete ? 1U : 0U)};
    const uint32_t known = pm_triple_map_get(&self->merged, key);
    if (known < self->level_start) {
        return; /* reached more cheaply before */
    }
    PM_ASSERT(to.shifts <= PM_CPCT_SHIFTS && to.next <= pm_recovery_last_token(self->parser));
    const uint32_t index = self->arrivals.count;
    by.sibling = PM_ABSENT;
    PM_WORK_PUSH(self->memory, &self->arrivals, by);
    if (self->memory->has_failed) {
        return;
    }
    if (known == PM_ABSENT || self->configurations.items == NULL) {
        to.first_arrival = to.last_arrival = index;
        pm_triple_map_put(&self->merged, self->memory, key, self->configurations.count);
        PM_WORK_PUSH(self->memory, &self->configurations, to);
    } else {
        configuration *same = &self->configurations.items[known];
        self->arrivals.items[same->last_arrival].sibling = index;
        same->last_arrival = index;
    }
}

static void try_shift(repair_search *self, uint32_t index) {
    const configuration from = self->configurations.items[index];
    if (from.shifts == PM_CPCT_SHIFTS) {
        PM_WORK_PUSH(self->memory, &self->successes, index);
        return;
    }
    pm_recovery_parser *parser = self->parser;
    const pm_stack stack =
        pm_stack_after(&parser->stacks, from.stack, pm_recovery_kind(parser, from.next));
    if (stack != PM_NO_STACK && from.next == pm_recovery_last_token(parser)) {
        PM_WORK_PUSH(self->memory, &self->successes, index);
        return;
    }
    arrive(self,
           (configuration){
               .stack = stack, .next = from.next + 1, .shifts = (uint16_t)(from.shifts + 1)},
           (arrival){.from = index, .move = MOVE_SHIFT});
}

static void try_edits(repair_search *self, uint32_t index) {
    pm_recovery_parser *parser = self->parser;
    const configuration from = self->configurations.items[index];
    /* A delete and then an insert would only repeat the insert and then the delete. */
    for (pm_token_kind kind = 1; !from.ends_in_delete && kind < pm_machine_eof(parser->machine);
         kind++) {
        if (pm_machine_can_insert(parser->machine, kind)) {
            const pm_stack stack = pm_stack_after(&parser->stacks, from.stack, kind);
            arrive(self, (configuration){.stack = stack, .next = from.next},
                   (arrival){.from = index, .move = MOVE_INSERT, .inserted = kind});
        }
    }
    if (from.next < pm_recovery_last_token(parser)) {
        arrive(self,
               (configuration){.stack = from.stack, .next = from.next + 1, .ends_in_delete = true},
               (arrival){.from = index, .move = MOVE_DELETE});
    }
}

/* Returns the cost of the successes, or 0 if there are none within the budget. */
static uint32_t find_successes(repair_search *self) {
    const configuration start = {.stack = pm_recovery_stack(self->parser),
                                 .next = self->parser->next};
    arrive(self, start, (arrival){0});
    for (uint32_t cost = 1; self->level_start < self->configurations.count; cost++) {
        const uint32_t first = self->level_start;
        self->level_start = self->configurations.count;
        for (uint32_t i = first; i < self->level_start && is_within_budget(self); i++) {
            try_edits(self, i);
        }
        for (uint32_t i = self->level_start;
             i < self->configurations.count && is_within_budget(self); i++) {
            try_shift(self, i);
        }
        if (self->successes.count > 0) {
            return cost;
        }
        if (!is_within_budget(self)) {
            break;
        }
    }
    return 0;
}

static pm_token_index reach_of(const repair_search *self, uint32_t index) {
    pm_recovery_parser *parser = self->parser;
    pm_stack stack = self->configurations.items[index].stack;
    pm_token_index next = self->configurations.items[index].next;
    for (; next <= pm_recovery_last_token(parser) && next - parser->next < PM_CPCT_LOOKAHEAD;
         next++) {
        stack = pm_stack_after(&parser->stacks, stack, pm_recovery_kind(parser, next));
        if (stack == PM_NO_STACK) {
            break;
        }
    }
    return next;
}

/* Once the budget is spent, the best so far stay. */
static void keep_furthest(repair_search *self) {
    pm_token_index furthest = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < self->successes.count && (i == 0 || is_within_budget(self)); i++) {
        const pm_token_index reach = reach_of(self, self->successes.items[i]);
        if (reach > furthest) {
            furthest = reach;
            kept = 0;
        }
        if (reach == furthest) {
            self->successes.items[kept++] = self->successes.items[i];
        }
    }
    self->successes.count = kept;
}

/* `path` holds arrivals, from the success back to the start. */
static void add_repair(repair_search *self, const pm_work_numbers *path, pm_cpct_repairs *repairs) {
    for (uint32_t i = path->count; i-- > 0;) {
        const arrival by = self->arrivals.items[path->items[i]];
        if (by.move != MOVE_SHIFT) {
            const pm_edit edit = {by.move == MOVE_INSERT ? PM_EDIT_INSERT : PM_EDIT_DELETE,
                                  self->configurations.items[by.from].next, by.inserted};
            PM_WORK_PUSH(self->memory, &repairs->edits, edit);
        }
    }
    self->parser->stacks.steps += path->count;
    repairs->count++;
}

/* Counts through the paths as an odometer does. */
static void list_paths(repair_search *self, uint32_t success, pm_cpct_repairs *repairs) {
    const arrival *arrivals = self->arrivals.items;
    pm_work_numbers path = {0};
    PM_WORK_PUSH(self->memory, &path, self->configurations.items[success].first_arrival);
    while (path.count > 0 && !self->memory->has_failed && !repairs->is_partial) {
        const uint32_t from = arrivals[path.items[path.count - 1]].from;
        if (from != 0) {
            PM_WORK_PUSH(self->memory, &path, self->configurations.items[from].first_arrival);
        } else if (repairs->count == PM_CPCT_LISTED ||
                   (repairs->count > 0 && !is_within_budget(self))) {
            repairs->is_partial = true;
        } else {
            add_repair(self, &path, repairs);
            while (path.count > 0 && arrivals[path.items[path.count - 1]].sibling == PM_ABSENT) {
                path.count--;
            }
            if (path.count > 0) {
                path.items[path.count - 1] = arrivals[path.items[path.count - 1]].sibling;
            }
        }
    }
    pm_work_free(self->memory, path.items);
}

pm_cpct_repairs pm_cpct_search(pm_recovery_parser *parser) {
    repair_search self = {
        .parser = parser, .memory = &parser->memory, .deadline = pm_search_deadline(parser)};
    pm_cpct_repairs repairs = {.cost = find_successes(&self)};
    keep_furthest(&self);
    for (uint32_t i = 0; i < self.successes.count; i++) {
        list_paths(&self, self.successes.items[i], &repairs);
    }
    repairs.is_partial = repairs.is_partial || !is_within_budget(&self);
    if (self.memory->has_failed) {
        repairs.count = 0;
    }
    pm_work_free(self.memory, self.configurations.items);
    pm_work_free(self.memory, self.arrivals.items);
    pm_work_free(self.memory, self.successes.items);
    pm_triple_map_release(&self.merged, self.memory);
    return repairs;
}
