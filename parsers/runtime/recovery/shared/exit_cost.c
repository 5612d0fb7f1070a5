/* The length of a shortest completion, by memoised shortest paths over the kernel items.
 * A place is a state on top of a stack. Its cost is the least, over its kernel items A = u . v, of
 *
 *     shortest(v) + the cost of the place reached by popping u and shifting A.
 *
 * An item with one symbol before the dot leads to another place on the same stack, perhaps in a
 * cycle, so those are relaxed together. All others lead further down, and are remembered. */
#include "runtime/recovery/shared/exit_cost.h"

enum {
    /* A few rules can make a shortest phrase exponentially long. Such a one is no way out. */
    LONGEST_PHRASE = 10000
};

typedef struct place {
    pm_stack base;
    uint32_t top; /* a state; or, for one that only reduces, the number of states plus its rule */
} place;

typedef struct reached_top {
    uint32_t top;
    pm_exit way;
} reached_top;

typedef struct exit_search {
    pm_stack_store *stacks;
    PM_WORK_LIST(place) waiting; /* in place of recursion, which would go as deep as the stack */
    PM_WORK_LIST(reached_top) reached;
} exit_search;

static pm_exit joined(pm_exit first, pm_exit second) {
    const uint64_t cost = (uint64_t)first.cost + second.cost;
    return (pm_exit){cost < PM_NO_EXIT ? (uint32_t)cost : PM_NO_EXIT,
                     first.cost > 0 ? first.guide : second.guide};
}

/* The symbol's shortest phrase must not be empty. */
static pm_token_kind first_of_shortest(const pm_lr_machine *machine, pm_symbol_id symbol) {
    while (symbol >= machine->terminal_count) {
        const pm_symbol_id *right =
            &machine->rule_symbols[machine->rules[machine->shortest_rules[symbol]].right];
        while (machine->shortest_lengths[*right] == 0) {
            right++;
        }
        symbol = *right;
    }
    return (pm_token_kind)symbol;
}

static pm_exit rest_of(const pm_lr_machine *machine, pm_lr_item item) {
    const pm_lr_rule *rule = &machine->rules[item.rule];
    pm_exit rest = {0, pm_machine_eof(machine)};
    for (uint32_t i = item.dot; i < (item.rule == 0 ? 1 : rule->length); i++) {
        const pm_symbol_id symbol = machine->rule_symbols[rule->right + i];
        const uint32_t length = machine->shortest_lengths[symbol];
        if (length > LONGEST_PHRASE) {
            return (pm_exit){PM_NO_EXIT, 0};
        }
        if (length > 0) {
            rest = joined(rest, (pm_exit){length, first_of_shortest(machine, symbol)});
        }
    }
    return rest;
}

static place place_after(const pm_stack_store *stacks, place from, pm_lr_item item) {
    const pm_lr_machine *machine = stacks->machine;
    const pm_stack base = pm_stack_pop(stacks, from.base, item.dot - 1);
    const pm_lr_action shift = pm_machine_fused_shift(machine, pm_stack_top(stacks, base).state,
                                                      machine->rules[item.rule].left);
    return (place){base,
                   shift.target + (shift.operation == PM_LR_SHIFT ? 0 : machine->state_count)};
}

/* The cost is PM_ABSENT until it has been worked out. */
static pm_exit known_exit(const pm_stack_store *stacks, place at) {
    return (pm_exit){pm_stack_recall(stacks, at.base, PM_TOPIC_EXIT_COST, at.top),
                     (pm_token_kind)pm_stack_recall(stacks, at.base, PM_TOPIC_EXIT_GUIDE, at.top)};
}

static void reach(exit_search *self, uint32_t top, pm_exit way) {
    for (uint32_t i = 0; i < self->reached.count; i++) {
        if (self->reached.items[i].top == top && self->reached.items[i].way.cost <= way.cost) {
            return;
        }
    }
    PM_WORK_PUSH(self->stacks->memory, &self->reached, (reached_top){top, way});
}

static void follow_item(exit_search *self, place from, pm_exit way, pm_lr_item item,
                        pm_exit *best) {
    way = joined(way, rest_of(self->stacks->machine, item));
    if (way.cost >= best->cost) {
        return;
    }
    if (item.rule != 0) {
        const place to = place_after(self->stacks, from, item);
        if (to.base == from.base) {
            reach(self, to.top, way);
            return;
        }
        const pm_exit onward = known_exit(self->stacks, to);
        if (onward.cost == PM_ABSENT) {
            PM_WORK_PUSH(self->stacks->memory, &self->waiting, to);
            return;
        }
        way = joined(way, onward);
    }
    if (way.cost < best->cost) {
        *best = way;
    }
}

/* Remembers the place's exit, or adds the places that must be solved first to `waiting`. */
static void solve(exit_search *self, place start) {
    const pm_lr_machine *machine = self->stacks->machine;
    const uint32_t waiting_before = self->waiting.count;
    pm_exit best = {PM_NO_EXIT, 0};
    self->reached.count = 0;
    reach(self, start.top, (pm_exit){0, 0});
    for (uint32_t i = 0; i < self->reached.count; i++) {
        const reached_top at = self->reached.items[i];
        const place from = {start.base, at.top};
        if (at.top >= machine->state_count) {
            const pm_rule_id rule = at.top - machine->state_count;
            follow_item(self, from, at.way, (pm_lr_item){rule, machine->rules[rule].length}, &best);
            continue;
        }
        for (uint32_t k = machine->kernel_starts[at.top]; k < machine->kernel_starts[at.top + 1];
             k++) {
            follow_item(self, from, at.way, machine->kernel_items[k], &best);
        }
    }
    if (self->waiting.count == waiting_before) {
        pm_stack_remember(self->stacks, start.base, PM_TOPIC_EXIT_COST, start.top, best.cost);
        pm_stack_remember(self->stacks, start.base, PM_TOPIC_EXIT_GUIDE, start.top, best.guide);
    }
}

pm_exit pm_nearest_exit(pm_stack_store *stacks, pm_stack stack) {
    const pm_stack_frame top = pm_stack_top(stacks, stack);
    const place start = {top.below, top.state};
    const pm_exit known = known_exit(stacks, start);
    if (known.cost != PM_ABSENT && !stacks->memory->has_failed) {
        return known;
    }
    exit_search self = {.stacks = stacks};
    PM_WORK_PUSH(stacks->memory, &self.waiting, start);
    while (self.waiting.count > 0 && !stacks->memory->has_failed) {
        const place at = self.waiting.items[self.waiting.count - 1];
        if (known_exit(stacks, at).cost == PM_ABSENT) {
            solve(&self, at);
        } else {
            self.waiting.count--;
        }
    }
    pm_work_free(stacks->memory, self.waiting.items);
    pm_work_free(stacks->memory, self.reached.items);
    return stacks->memory->has_failed ? (pm_exit){PM_NO_EXIT, 0} : known_exit(stacks, start);
}
