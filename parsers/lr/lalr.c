/* LALR(1) lookaheads by the relations of DeRemer and Pennello ("Efficient Computation of LALR(1)
 * Look-Ahead Sets", 1982), over the gotos (p, A):
 *
 *     Read(q)      = the terminals that q shifts ∪ ⋃ { Read(r) | q -C-> r, C deletable }
 *     Follow(p, A) = Read(q) for p -A-> q  ∪  ⋃ { Follow(p', B) | (p, A) includes (p', B) }
 *     LA(q, B = ω) = ⋃ { Follow(p', B) | p' -ω-> q }
 *
 * where (p, A) includes (p', B) if B = β A γ, γ is deletable and p' -β-> p. Their Read(p, A)
 * depends on the goto's target alone, so here it belongs to states. */
#include "lr/construct.h"

#include "lr/operands.h"
#include "support/digraph.h"

#include <assert.h>

typedef struct relations {
    pm_pool *scratch;
    const pm_lr_automaton *automaton;
    const uint32_t *goto_starts;
    pm_bitset *follow;       /* per goto */
    pm_index_list *includes; /* per goto */
    pm_index_list lookbacks; /* for each goto (p', B) and rule B = ω in turn, the q of p' -ω-> q */
} relations;

static uint32_t goto_number(const pm_lr_automaton *automaton, const uint32_t *goto_starts,
                            pm_lr_state state, uint32_t transition) {
    return goto_starts[state] + transition - automaton->states.items[state].shift_count;
}

static const pm_bitset *read_sets(pm_pool *pool, const pm_lr_automaton *automaton) {
    const uint32_t count = automaton->states.count;
    pm_bitset *sets = pm_bitset_new_array(pool, count, automaton->bnf->terminal_count);
    pm_index_list *reads = PM_NEW_ARRAY(pool, pm_index_list, count);
    for (pm_lr_state state = 0; state < count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        for (uint32_t i = 0; i < node->transition_count; i++) {
            if (i < node->shift_count) {
                pm_bitset_add(sets[state], node->transitions[i].symbol);
            } else if (pm_lr_is_deletable(automaton->bnf, node->transitions[i].symbol)) {
                PM_PUSH(pool, &reads[state], node->transitions[i].target);
            }
        }
    }
    pm_digraph_close(pool, reads, count, sets);
    return sets;
}

/* Follows a rule of the goto's symbol from the goto's state. */
static void relate_rule(relations *self, uint32_t from_goto, pm_lr_state state, pm_rule_id id) {
    const pm_bnf *bnf = self->automaton->bnf;
    const pm_rule *rule = &bnf->rules.items[id];
    if (!pm_lr_can_begin(self->automaton, state, id)) {
        PM_PUSH(self->scratch, &self->lookbacks, PM_LR_NOT_FOUND);
        return;
    }
    uint32_t deletable_from = rule->length;
    while (deletable_from > 0 && pm_lr_is_deletable(bnf, rule->right[deletable_from - 1])) {
        deletable_from--;
    }
    for (uint32_t dot = 0; dot < rule->length; dot++) {
        const pm_lr_node *node = &self->automaton->states.items[state];
        const uint32_t transition = pm_lr_find_transition(node, rule->right[dot]);
        assert(transition != PM_LR_NOT_FOUND);
        if (transition >= node->shift_count && dot + 1 >= deletable_from) {
            const uint32_t inner =
                goto_number(self->automaton, self->goto_starts, state, transition);
            PM_PUSH(self->scratch, &self->includes[inner], from_goto);
        }
        state = node->transitions[transition].target;
    }
    PM_PUSH(self->scratch, &self->lookbacks, state);
}

static relations relate(pm_pool *pool, const pm_lr_automaton *automaton) {
    const pm_bnf *bnf = automaton->bnf;
    relations self = {.scratch = pool,
                      .automaton = automaton,
                      .goto_starts = pm_lr_number_gotos(pool, automaton)};
    const uint32_t goto_count = self.goto_starts[automaton->states.count];
    const pm_bitset *read = read_sets(pool, automaton);
    self.follow = pm_bitset_new_array(pool, goto_count, bnf->terminal_count);
    self.includes = PM_NEW_ARRAY(pool, pm_index_list, goto_count);
    uint32_t number = 0;
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        for (uint32_t i = node->shift_count; i < node->transition_count; i++, number++) {
            pm_bitset_unite(self.follow[number], read[node->transitions[i].target]);
            const pm_index_list *rules = &bnf->symbols.items[node->transitions[i].symbol].rules;
            for (uint32_t j = 0; j < rules->count; j++) {
                relate_rule(&self, number, state, rules->items[j]);
            }
        }
    }
    pm_digraph_close(pool, self.includes, goto_count, self.follow);
    return self;
}

static void give_empty_lookaheads(pm_pool *pool, pm_lr_automaton *automaton) {
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        pm_lr_node *node = &automaton->states.items[state];
        pm_lr_reduction *reductions = pm_lr_own_reductions(pool, node);
        for (uint32_t i = 0; i < node->reduction_count; i++) {
            reductions[i].lookahead = pm_bitset_new(pool, automaton->bnf->terminal_count);
        }
    }
}

const pm_lr_automaton *pm_lalr_build(pm_pool *pool, const pm_lr_automaton *lr0) {
    pm_lr_automaton *automaton = pm_lr_automaton_copy(pool, lr0);
    give_empty_lookaheads(pool, automaton);
    pm_pool *scratch = pm_pool_child(pool);
    const relations related = relate(scratch, lr0);
    const pm_bitset *follow = related.follow;
    const pm_lr_state *lookback = related.lookbacks.items;
    for (pm_lr_state state = 0; state < lr0->states.count; state++) {
        const pm_lr_node *node = &lr0->states.items[state];
        for (uint32_t i = node->shift_count; i < node->transition_count; i++, follow++) {
            const pm_index_list *rules =
                &lr0->bnf->symbols.items[node->transitions[i].symbol].rules;
            for (uint32_t j = 0; j < rules->count; j++, lookback++) {
                if (*lookback == PM_LR_NOT_FOUND) {
                    continue;
                }
                const pm_lr_node *end = &automaton->states.items[*lookback];
                const uint32_t reduction = pm_lr_find_reduction(end, rules->items[j]);
                assert(reduction != PM_LR_NOT_FOUND);
                pm_bitset_unite(end->reductions[reduction].lookahead, *follow);
            }
        }
    }
    pm_pool_delete(scratch);
    return automaton;
}

/* An item keeps its lookahead as the dot moves. */
static void carry_along_rule(const pm_lr_item_lookaheads *self, pm_lr_state state, pm_rule_id id,
                             pm_bitset lookahead) {
    const pm_lr_node *states = self->automaton->states.items;
    const pm_rule *rule = &self->automaton->bnf->rules.items[id];
    for (uint32_t dot = 0; dot < rule->length; dot++) {
        const pm_lr_node *node = &states[state];
        state = node->transitions[pm_lr_find_transition(node, rule->right[dot])].target;
        const uint32_t item = pm_lr_find_kernel_item(&states[state], (pm_lr_item){id, dot + 1});
        pm_bitset_unite(self->of_kernels[state][item], lookahead);
    }
}

pm_lr_item_lookaheads pm_lr_item_lookaheads_new(pm_pool *pool, const pm_lr_automaton *automaton) {
    const pm_bnf *bnf = automaton->bnf;
    const relations related = relate(pool, automaton);
    const pm_lr_item_lookaheads self = {automaton, related.goto_starts, related.follow,
                                        PM_NEW_ARRAY(pool, pm_bitset *, automaton->states.count)};
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        self.of_kernels[state] = pm_bitset_new_array(
            pool, automaton->states.items[state].kernel_count, bnf->terminal_count);
    }
    const pm_bitset *follow = related.follow;
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        for (uint32_t i = node->shift_count; i < node->transition_count; i++, follow++) {
            const pm_index_list *rules = &bnf->symbols.items[node->transitions[i].symbol].rules;
            for (uint32_t j = 0; j < rules->count; j++) {
                if (pm_lr_can_begin(automaton, state, rules->items[j])) {
                    carry_along_rule(&self, state, rules->items[j], *follow);
                }
            }
        }
    }
    return self;
}

pm_bitset pm_lr_item_lookahead(const pm_lr_item_lookaheads *self, pm_lr_state state,
                               pm_lr_item item) {
    const pm_lr_node *node = &self->automaton->states.items[state];
    if (item.dot > 0 || item.rule == 0) {
        return self->of_kernels[state][pm_lr_find_kernel_item(node, item)];
    }
    const uint32_t transition =
        pm_lr_find_transition(node, self->automaton->bnf->rules.items[item.rule].left);
    return self->of_gotos[goto_number(self->automaton, self->goto_starts, state, transition)];
}
