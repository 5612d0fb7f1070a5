/* The LR(0) automaton (Knuth, "On the Translation of Languages from Left to Right", 1965). A
 * state is a kernel, and its successor on X is the kernel of those items of its closure whose
 * dot can move over X. Kernels are sorted and interned, and states are expanded in the order
 * found. */
#include "lr/construct.h"

#include "lr/operands.h"
#include "support/interner.h"
#include "support/limits.h"

#include <assert.h>

enum {
    STEPS_PER_TRANSITION = 4
};

typedef struct builder {
    pm_pool *pool;
    pm_pool *scratch;
    pm_lr_automaton *automaton;
    pm_interner kernels;
    pm_lr_closure closure;
    pm_bitset every_terminal;
    uint64_t steps; /* also those that the lookaheads will take */
    /* Of the state in hand. */
    pm_bitset symbols;        /* that follow a dot */
    pm_lr_item_list *moved;   /* per symbol, the kernel of the successor */
    pm_lr_state *successors;  /* per symbol */
    pm_lr_item_list complete; /* the items with nothing after the dot */
} builder;

static void sort_items(pm_lr_item_list *list) {
    if (list->count > 1) {
        qsort(list->items, list->count, sizeof(pm_lr_item), pm_lr_compare_items);
    }
}

static pm_lr_state state_with_kernel(builder *self, const pm_lr_item *kernel, uint32_t count) {
    assert(count > 0);
    const pm_lr_state state = pm_interner_add(&self->kernels, kernel, count * sizeof *kernel);
    if (state == self->automaton->states.count) {
        PM_PUSH(self->pool, &self->automaton->states,
                (pm_lr_node){.core = state,
                             .kernel = self->kernels.keys.items[state].bytes,
                             .kernel_count = count});
    }
    return state;
}

static void move_dots(builder *self) {
    const pm_bnf *bnf = self->automaton->bnf;
    pm_bitset_clear(self->symbols);
    self->complete.count = 0;
    for (uint32_t i = 0; i < self->closure.items.count; i++) {
        const pm_lr_item item = self->closure.items.items[i];
        const pm_symbol_id next = pm_lr_next_symbol(bnf, item);
        self->steps += 1 + (item.dot == 0 ? bnf->rules.items[item.rule].length : 0);
        if (next == PM_NO_SYMBOL) {
            PM_PUSH(self->scratch, &self->complete, item);
        } else {
            pm_bitset_add(self->symbols, next);
            PM_PUSH(self->scratch, &self->moved[next], (pm_lr_item){item.rule, item.dot + 1});
        }
    }
}

static void find_successor(builder *self, pm_symbol_id symbol) {
    pm_lr_item_list *kernel = &self->moved[symbol];
    pm_lr_drop_loose_operators(self->automaton->bnf, kernel);
    sort_items(kernel);
    self->successors[symbol] = symbol == pm_grammar_eof(self->automaton->bnf->grammar)
                                   ? PM_LR_ACCEPTING
                                   : state_with_kernel(self, kernel->items, kernel->count);
    kernel->count = 0;
}

/* Terminals in the order of their first items, then nonterminals in the order of their last.
 * That numbers the states as the tables in Mössenböck's lectures do. */
static void find_successors(builder *self) {
    const pm_bnf *bnf = self->automaton->bnf;
    const pm_lr_item_list *items = &self->closure.items;
    for (uint32_t i = 0; i < items->count; i++) {
        const pm_symbol_id next = pm_lr_next_symbol(bnf, items->items[i]);
        if (next < bnf->terminal_count && self->moved[next].count > 0) {
            find_successor(self, next);
        }
    }
    for (uint32_t i = 0; i < items->count; i++) {
        const pm_lr_item item = items->items[i];
        const pm_symbol_id next = pm_lr_next_symbol(bnf, item);
        if (next == PM_NO_SYMBOL || self->moved[next].count == 0) {
            continue;
        }
        const pm_lr_item last = self->moved[next].items[self->moved[next].count - 1];
        if (last.rule == item.rule && last.dot == item.dot + 1) {
            find_successor(self, next);
        }
    }
}

static void record_actions(builder *self, pm_lr_node *node) {
    pm_lr_transition *transitions =
        PM_NEW_ARRAY(self->pool, pm_lr_transition, pm_bitset_count(self->symbols));
    PM_FOR_EACH_BIT(symbol, self->symbols) {
        transitions[node->transition_count++] =
            (pm_lr_transition){symbol, self->successors[symbol]};
        node->shift_count += symbol < self->automaton->bnf->terminal_count;
    }
    node->transitions = transitions;

    sort_items(&self->complete);
    pm_lr_reduction *reductions = PM_NEW_ARRAY(self->pool, pm_lr_reduction, self->complete.count);
    for (uint32_t i = 0; i < self->complete.count; i++) {
        reductions[i] = (pm_lr_reduction){self->complete.items[i].rule, self->every_terminal};
    }
    node->reductions = reductions;
    node->reduction_count = self->complete.count;

    const uint64_t sets = node->transition_count - node->shift_count + node->reduction_count;
    self->steps += (uint64_t)node->transition_count * STEPS_PER_TRANSITION +
                   sets * self->every_terminal.word_count;
}

const pm_lr_automaton *pm_lr0_build(pm_pool *pool, const pm_bnf *bnf) {
    pm_pool *own = pm_pool_child(pool);
    pm_pool *scratch = pm_pool_child(own);
    builder self = {.pool = own,
                    .scratch = scratch,
                    .automaton = PM_NEW(own, pm_lr_automaton),
                    .kernels = {.pool = own},
                    .closure = pm_lr_closure_new(scratch, bnf),
                    .every_terminal = pm_bitset_new(own, bnf->terminal_count),
                    .symbols = pm_bitset_new(scratch, bnf->symbols.count),
                    .moved = PM_NEW_ARRAY(scratch, pm_lr_item_list, bnf->symbols.count),
                    .successors = PM_NEW_ARRAY(scratch, pm_lr_state, bnf->symbols.count)};
    self.automaton->bnf = bnf;
    for (pm_symbol_id terminal = PM_TERMINAL_NONE + 1; terminal < bnf->terminal_count; terminal++) {
        pm_bitset_add(self.every_terminal, terminal);
    }
    state_with_kernel(&self, &(pm_lr_item){0, 0}, 1);
    for (pm_lr_state state = 0; state < self.automaton->states.count; state++) {
        pm_lr_close(&self.closure, &self.automaton->states.items[state]);
        move_dots(&self);
        find_successors(&self);
        record_actions(&self, &self.automaton->states.items[state]);
        if (self.automaton->states.count > PM_MAX_LR0_STATES) {
            pm_pool_delete(own);
            return pm_lr_automaton_past_limit(pool, bnf, PM_MAX_LR0_STATES, "states");
        }
        if (self.steps > PM_MAX_LR_STEPS) {
            pm_pool_delete(own);
            return pm_lr_automaton_past_limit(pool, bnf, PM_MAX_LR_STEPS, "steps");
        }
    }
    pm_pool_delete(scratch);
    return self.automaton;
}
