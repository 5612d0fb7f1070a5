/* The canonical LR(1) automaton (Knuth, "On the Translation of Languages from Left to Right",
 * 1965); no states are merged. A state is an LR(0) state, its core, with a lookahead set for
 * each kernel item.
 *
 * How lookaheads pass through a closure depends on the core alone, so that is worked out once
 * for each core. A core has slots: one for each kernel item, then one for each nonterminal of
 * its closure, whose rules all share a lookahead. Sets are interned, and a slot holds a set's
 * number. */
#include "lr/construct.h"

#include "support/digraph.h"
#include "support/interner.h"
#include "support/limits.h"

#include <assert.h>

typedef uint32_t set_id;
typedef uint32_t slot_id;

/* Each takes a look-up in a hash table. */
enum {
    STEPS_PER_TRANSITION = 16,
    STEPS_PER_SET = 8
};

typedef struct core_plan {
    pm_bitset *spontaneous; /* per nonterminal: what follows it within the closure */
    pm_bitset *inherited;   /* per nonterminal: the kernel items whose lookaheads follow it too */
    pm_index_list sources;  /* per transition and kernel item of its target, the slot it copies */
} core_plan;

typedef struct builder {
    pm_pool *pool;
    pm_pool *scratch;
    const pm_lr_automaton *lr0;
    pm_lr_automaton *automaton;
    pm_lr_closure closure;
    core_plan *plans;
    pm_interner sets;
    pm_interner states; /* keys are the core, then the set of each kernel item */
    pm_index_list key;
    pm_index_list slots;
    pm_bitset set;
    uint64_t steps;
} builder;

static uint32_t nonterminal_index(const pm_lr_node *core, pm_symbol_id symbol) {
    const uint32_t transition = pm_lr_find_transition(core, symbol);
    assert(transition >= core->shift_count && transition < core->transition_count);
    return transition - core->shift_count;
}

static slot_id slot_of(const pm_bnf *bnf, const pm_lr_node *core, pm_lr_item item) {
    if (item.dot > 0 || item.rule == 0) {
        return pm_lr_find_kernel_item(core, item);
    }
    return core->kernel_count + nonterminal_index(core, bnf->rules.items[item.rule].left);
}

static void plan_closure(builder *self, const pm_lr_node *core, core_plan *plan) {
    const pm_bnf *bnf = self->lr0->bnf;
    const uint32_t count = core->transition_count - core->shift_count;
    pm_pool *scratch = pm_pool_child(self->scratch);
    pm_index_list *edges = PM_NEW_ARRAY(scratch, pm_index_list, count);
    plan->spontaneous = pm_bitset_new_array(self->scratch, count, bnf->terminal_count);
    plan->inherited = pm_bitset_new_array(self->scratch, count, core->kernel_count);
    pm_lr_close(&self->closure, core);
    for (uint32_t i = 0; i < self->closure.items.count; i++) {
        const pm_lr_item item = self->closure.items.items[i];
        const pm_symbol_id next = pm_lr_next_symbol(bnf, item);
        if (next == PM_NO_SYMBOL || next < bnf->terminal_count) {
            continue;
        }
        const pm_rule *rule = &bnf->rules.items[item.rule];
        const uint32_t inner = nonterminal_index(core, next);
        if (!pm_lr_add_first(bnf, rule, item.dot + 1, plan->spontaneous[inner])) {
            continue;
        }
        if (i < core->kernel_count) {
            pm_bitset_add(plan->inherited[inner], i);
        } else {
            PM_PUSH(scratch, &edges[inner], nonterminal_index(core, rule->left));
        }
    }
    pm_digraph_close(scratch, edges, count, plan->spontaneous);
    pm_digraph_close(scratch, edges, count, plan->inherited);
    pm_pool_delete(scratch);
    self->steps += (uint64_t)self->closure.items.count * STEPS_PER_SET +
                   (uint64_t)count * (core->kernel_count / 64);
}

static const core_plan *plan_for(builder *self, const pm_lr_node *core) {
    core_plan *plan = &self->plans[core->core];
    if (plan->spontaneous != NULL) {
        return plan;
    }
    plan_closure(self, core, plan);
    for (uint32_t i = 0; i < core->transition_count; i++) {
        if (core->transitions[i].target == PM_LR_ACCEPTING) {
            continue;
        }
        const pm_lr_node *target = &self->lr0->states.items[core->transitions[i].target];
        for (uint32_t j = 0; j < target->kernel_count; j++) {
            const pm_lr_item before = {target->kernel[j].rule, target->kernel[j].dot - 1};
            PM_PUSH(self->scratch, &plan->sources, slot_of(self->lr0->bnf, core, before));
        }
    }
    return plan;
}

static pm_bitset set_numbered(const builder *self, set_id id) {
    return (pm_bitset){(uint64_t *)self->sets.keys.items[id].bytes, self->set.word_count};
}

static set_id intern_set(builder *self) {
    self->steps += STEPS_PER_SET + self->set.word_count;
    return pm_interner_add(&self->sets, self->set.words, self->set.word_count * sizeof(uint64_t));
}

static pm_lr_state state_with_key(builder *self) {
    self->steps += STEPS_PER_TRANSITION + self->key.count;
    const pm_lr_state state =
        pm_interner_add(&self->states, self->key.items, self->key.count * sizeof(uint32_t));
    if (state == self->automaton->states.count) {
        PM_PUSH(self->pool, &self->automaton->states, self->lr0->states.items[self->key.items[0]]);
    }
    return state;
}

static void fill_slots(builder *self, const pm_lr_node *core, const core_plan *plan,
                       const set_id *kernel_sets) {
    self->slots.count = 0;
    for (uint32_t i = 0; i < core->kernel_count; i++) {
        PM_PUSH(self->scratch, &self->slots, kernel_sets[i]);
    }
    for (uint32_t i = 0; i < core->transition_count - core->shift_count; i++) {
        pm_bitset_clear(self->set);
        pm_bitset_unite(self->set, plan->spontaneous[i]);
        PM_FOR_EACH_BIT(item, plan->inherited[i]) {
            pm_bitset_unite(self->set, set_numbered(self, kernel_sets[item]));
            self->steps += self->set.word_count;
        }
        PM_PUSH(self->scratch, &self->slots, intern_set(self));
    }
}

static const pm_lr_transition *find_transitions(builder *self, const pm_lr_node *core,
                                                const core_plan *plan) {
    pm_lr_transition *transitions =
        pm_pool_copy(self->pool, core->transitions, core->transition_count, sizeof *transitions);
    uint32_t source = 0;
    for (uint32_t i = 0; i < core->transition_count; i++) {
        const pm_lr_state target = transitions[i].target;
        if (target == PM_LR_ACCEPTING) {
            continue;
        }
        self->key.count = 0;
        PM_PUSH(self->scratch, &self->key, target);
        for (uint32_t j = 0; j < self->lr0->states.items[target].kernel_count; j++) {
            PM_PUSH(self->scratch, &self->key, self->slots.items[plan->sources.items[source++]]);
        }
        transitions[i].target = state_with_key(self);
    }
    assert(source == plan->sources.count);
    return transitions;
}

static const pm_lr_reduction *find_reductions(builder *self, const pm_lr_node *core) {
    const pm_bnf *bnf = self->lr0->bnf;
    pm_lr_reduction *reductions =
        pm_pool_copy(self->pool, core->reductions, core->reduction_count, sizeof *reductions);
    for (uint32_t i = 0; i < core->reduction_count; i++) {
        const pm_lr_item item = {reductions[i].rule, bnf->rules.items[reductions[i].rule].length};
        reductions[i].lookahead = set_numbered(self, self->slots.items[slot_of(bnf, core, item)]);
    }
    self->steps += (uint64_t)core->reduction_count * self->set.word_count;
    return reductions;
}

static void expand(builder *self, pm_lr_state state) {
    const uint32_t *key = self->states.keys.items[state].bytes;
    const pm_lr_node *core = &self->lr0->states.items[key[0]];
    const core_plan *plan = plan_for(self, core);
    fill_slots(self, core, plan, key + 1);
    const pm_lr_transition *transitions = find_transitions(self, core, plan);
    self->automaton->states.items[state].transitions = transitions;
    self->automaton->states.items[state].reductions = find_reductions(self, core);
}

const pm_lr_automaton *pm_lr1_build(pm_pool *pool, const pm_lr_automaton *lr0) {
    pm_pool *own = pm_pool_child(pool);
    pm_pool *scratch = pm_pool_child(own);
    builder self = {.pool = own,
                    .scratch = scratch,
                    .lr0 = lr0,
                    .automaton = PM_NEW(own, pm_lr_automaton),
                    .closure = pm_lr_closure_new(scratch, lr0->bnf),
                    .plans = PM_NEW_ARRAY(scratch, core_plan, lr0->states.count),
                    .sets = {.pool = own},
                    .states = {.pool = scratch},
                    .set = pm_bitset_new(scratch, lr0->bnf->terminal_count)};
    self.automaton->bnf = lr0->bnf;
    PM_PUSH(scratch, &self.key, 0);
    PM_PUSH(scratch, &self.key, intern_set(&self)); /* nothing follows S' = S eof */
    state_with_key(&self);
    for (pm_lr_state state = 0; state < self.automaton->states.count; state++) {
        expand(&self, state);
        if (self.automaton->states.count > PM_MAX_LR1_STATES) {
            pm_pool_delete(own);
            return pm_lr_automaton_past_limit(pool, lr0->bnf, PM_MAX_LR1_STATES, "states");
        }
        if (self.steps > PM_MAX_LR_STEPS) {
            pm_pool_delete(own);
            return pm_lr_automaton_past_limit(pool, lr0->bnf, PM_MAX_LR_STEPS, "steps");
        }
    }
    pm_pool_delete(scratch);
    return self.automaton;
}
