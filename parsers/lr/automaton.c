#include "lr/automaton.h"

pm_lr_automaton *pm_lr_automaton_past_limit(pm_pool *pool, const pm_bnf *bnf, uint32_t most,
                                            const char *units) {
    pm_lr_automaton *self = PM_NEW(pool, pm_lr_automaton);
    self->bnf = bnf;
    self->limit = pm_format(pool, "more than %u %s", most, units);
    return self;
}

pm_lr_automaton *pm_lr_automaton_copy(pm_pool *pool, const pm_lr_automaton *self) {
    pm_lr_automaton *copy = pm_pool_copy(pool, self, 1, sizeof *self);
    copy->states.items =
        pm_pool_copy(pool, self->states.items, self->states.count, sizeof(pm_lr_node));
    copy->states.capacity = self->states.count;
    return copy;
}

pm_lr_reduction *pm_lr_own_reductions(pm_pool *pool, pm_lr_node *self) {
    pm_lr_reduction *copy =
        pm_pool_copy(pool, self->reductions, self->reduction_count, sizeof *copy);
    self->reductions = copy;
    return copy;
}

void pm_lr_add_error(pm_pool *pool, const pm_bnf *bnf, pm_lr_node *self, pm_symbol_id terminal) {
    if (self->errors.word_count == 0) {
        self->errors = pm_bitset_new(pool, bnf->terminal_count);
    }
    pm_bitset_add(self->errors, terminal);
}

uint32_t *pm_lr_number_gotos(pm_pool *pool, const pm_lr_automaton *self) {
    uint32_t *starts = PM_NEW_ARRAY(pool, uint32_t, self->states.count + 1);
    for (pm_lr_state state = 0; state < self->states.count; state++) {
        const pm_lr_node *node = &self->states.items[state];
        starts[state + 1] = starts[state] + node->transition_count - node->shift_count;
    }
    return starts;
}

uint32_t pm_lr_find_transition(const pm_lr_node *self, pm_symbol_id symbol) {
    uint32_t low = 0;
    for (uint32_t high = self->transition_count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (self->transitions[middle].symbol < symbol) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    const bool found = low < self->transition_count && self->transitions[low].symbol == symbol;
    return found ? low : PM_LR_NOT_FOUND;
}

static int compare_numbers(uint32_t left, uint32_t right) {
    return (left > right) - (left < right);
}

static int compare_rule_with_reduction(const void *rule, const void *reduction) {
    return compare_numbers(*(const pm_rule_id *)rule, ((const pm_lr_reduction *)reduction)->rule);
}

uint32_t pm_lr_find_reduction(const pm_lr_node *self, pm_rule_id rule) {
    const pm_lr_reduction *found = bsearch(&rule, self->reductions, self->reduction_count,
                                           sizeof *found, compare_rule_with_reduction);
    return found != NULL ? (uint32_t)(found - self->reductions) : PM_LR_NOT_FOUND;
}

int pm_lr_compare_items(const void *left, const void *right) {
    const pm_lr_item *a = left;
    const pm_lr_item *b = right;
    return a->rule != b->rule ? compare_numbers(a->rule, b->rule) : compare_numbers(a->dot, b->dot);
}

uint32_t pm_lr_find_kernel_item(const pm_lr_node *self, pm_lr_item item) {
    const pm_lr_item *found =
        bsearch(&item, self->kernel, self->kernel_count, sizeof item, pm_lr_compare_items);
    return found != NULL ? (uint32_t)(found - self->kernel) : PM_LR_NOT_FOUND;
}

pm_lr_action pm_lr_action_of(const pm_lr_node *self, pm_symbol_id terminal) {
    if (pm_lr_set_has(self->errors, terminal)) {
        return (pm_lr_action){PM_LR_ERROR, 0};
    }
    const uint32_t shift = pm_lr_find_transition(self, terminal);
    if (shift != PM_LR_NOT_FOUND) {
        const pm_lr_state target = self->transitions[shift].target;
        return target == PM_LR_ACCEPTING ? (pm_lr_action){PM_LR_ACCEPT, 0}
                                         : (pm_lr_action){PM_LR_SHIFT, target};
    }
    for (uint32_t i = 0; i < self->reduction_count; i++) {
        if (pm_bitset_has(self->reductions[i].lookahead, terminal)) {
            return (pm_lr_action){PM_LR_REDUCE, self->reductions[i].rule};
        }
    }
    return (pm_lr_action){PM_LR_ERROR, 0};
}

pm_rule_id pm_lr_default_rule(const pm_lr_node *self) {
    pm_rule_id commonest = 0;
    uint32_t most = 0;
    for (uint32_t i = 0; i < self->reduction_count; i++) {
        const uint32_t count = pm_bitset_count(self->reductions[i].lookahead);
        if (count > most) {
            most = count;
            commonest = self->reductions[i].rule;
        }
    }
    return commonest;
}

bool pm_lr_add_first(const pm_bnf *bnf, const pm_rule *rule, uint32_t dot, pm_bitset set) {
    for (; dot < rule->length; dot++) {
        const pm_symbol_id symbol = rule->right[dot];
        if (symbol < bnf->terminal_count) {
            pm_bitset_add(set, symbol);
        } else {
            pm_bitset_unite(set, bnf->symbols.items[symbol].first);
        }
        if (!pm_lr_is_deletable(bnf, symbol)) {
            return false;
        }
    }
    return true;
}

pm_lr_closure pm_lr_closure_new(pm_pool *pool, const pm_bnf *bnf) {
    return (pm_lr_closure){
        .pool = pool, .bnf = bnf, .expanded_in = PM_NEW_ARRAY(pool, uint32_t, bnf->symbols.count)};
}

void pm_lr_close(pm_lr_closure *self, const pm_lr_node *state) {
    self->round++;
    self->items.count = 0;
    for (uint32_t i = 0; i < state->kernel_count; i++) {
        PM_PUSH(self->pool, &self->items, state->kernel[i]);
    }
    for (uint32_t i = 0; i < self->items.count; i++) {
        const pm_symbol_id next = pm_lr_next_symbol(self->bnf, self->items.items[i]);
        if (next == PM_NO_SYMBOL || self->expanded_in[next] == self->round) {
            continue;
        }
        self->expanded_in[next] = self->round;
        const pm_index_list *rules = &self->bnf->symbols.items[next].rules;
        for (uint32_t j = 0; j < rules->count; j++) {
            PM_PUSH(self->pool, &self->items, (pm_lr_item){rules->items[j], 0});
        }
    }
}
