#include "read/lex/machine.h"

#include "scanner/dfa.h"
#include "support/limits.h"

enum {
    STEPS_PER_NFA_ITEM = 16, /* a state, an edge or a node of a pattern */
    STEPS_PER_CELL = 4
};

bool pm_lex_machine_spend(pm_lex_machine *self, uint32_t steps, uint32_t state_count) {
    *self->steps = (uint32_t)PM_MIN((uint64_t)*self->steps + steps, UINT32_MAX);
    self->is_too_large |=
        *self->steps > PM_MAX_LEX_MACHINE_STEPS || state_count > PM_MAX_LEX_MACHINE_STATES;
    return !self->is_too_large;
}

static bool is_lazy(const pm_pattern *pattern) {
    return ((const pm_regex *)pattern)->is_lazy;
}

static bool spend_many(pm_lex_machine *self, uint64_t steps) {
    return pm_lex_machine_spend(self, (uint32_t)PM_MIN(steps, UINT32_MAX), 0);
}

/* States and actions are one more in a pm_dfa, whose 0 thus becomes PM_LEX_NONE. */
static void adopt(pm_lex_machine *self, const pm_subsets *subsets) {
    const pm_dfa *dfa = &subsets->dfa;
    self->has_preferred = subsets->has_pruned;
    PM_APPEND(self->pool, &self->letters, subsets->class_starts);
    for (uint32_t group = 0; group < dfa->roots.count; group++) {
        self->starts.items[group] = dfa->roots.items[group] - 1;
    }
    for (pm_dfa_state_id state = 1; state < dfa->state_count; state++) {
        uint32_t *next = PM_NEW_ARRAY(self->pool, uint32_t, dfa->class_count);
        for (uint32_t letter = 0; letter < dfa->class_count; letter++) {
            next[letter] = pm_dfa_row(dfa, state)[letter] - 1;
        }
        PM_PUSH(self->pool, &self->states, (pm_lex_state){next, dfa->actions[state] - 1});
    }
}

void pm_lex_machine_build(pm_lex_machine *self, const pm_regex *const *patterns,
                          const pm_index_list *groups, uint32_t group_count, bool prefers) {
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_nfa nfa = {.pool = scratch, .reads_code_points = true, .is_lazy = is_lazy};
    pm_index_list *roots = PM_NEW_ARRAY(scratch, pm_index_list, group_count);
    for (uint32_t group = 0; group < group_count; group++) {
        PM_PUSH(self->pool, &self->starts, PM_LEX_NONE);
        for (uint32_t i = 0; i < groups[group].count && spend_many(self, 0); i++) {
            const uint32_t label = groups[group].items[i];
            const pm_nfa_state_id final =
                pm_nfa_begin_part(&nfa, (pm_nfa_part){.action = label + 1});
            PM_PUSH(
                scratch, &roots[group],
                pm_nfa_add_pattern(&nfa, &patterns[label]->pattern, (pm_nfa_options){0}, final));
            self->is_too_large |= nfa.is_too_large;
        }
    }
    if (spend_many(self, ((uint64_t)nfa.steps + nfa.states.count) * STEPS_PER_NFA_ITEM)) {
        const uint32_t left = PM_MAX_LEX_MACHINE_STEPS - *self->steps;
        const pm_subset_options options = {PM_MAX_LEX_MACHINE_STATES + 1, left / STEPS_PER_CELL,
                                           left, prefers};
        const pm_subsets subsets = pm_dfa_of_nfa(scratch, &nfa, roots, group_count, options);
        const uint64_t cells = (uint64_t)subsets.dfa.state_count * subsets.dfa.class_count;
        self->is_too_large |= subsets.exploding_part != PM_NO_PART;
        if (spend_many(self, subsets.steps + cells * STEPS_PER_CELL)) {
            adopt(self, &subsets);
        }
    }
    pm_pool_delete(scratch);
}
