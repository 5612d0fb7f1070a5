/* Conflict resolution by Yacc's rules (Aho, Johnson and Ullman, "Deterministic Parsing of
 * Ambiguous Grammars", 1975).
 *
 * Where a rule and a terminal both have a precedence, the higher wins; on a tie, %left reduces,
 * %right shifts, %nonassoc makes an error and %precedence decides nothing. What remains is counted:
 * per state and terminal, one shift/reduce conflict if a shift meets any reduction, and one
 * reduce/reduce conflict for each reduction after the first. */
#include "lr/construct.h"

#include "lr/operands.h"

#include <assert.h>

typedef struct resolver {
    pm_pool *pool;
    pm_lr_automaton *automaton;
    pm_bitset greedy;
    bool uses_precedence;
    pm_bitset shifts; /* of the state in hand */
    pm_bitset taken;
    pm_bitset common;
} resolver;

static void assign(pm_bitset set, pm_bitset value) {
    pm_bitset_clear(set);
    pm_bitset_unite(set, value);
}

/* Fills `shifts`, and tells whether any terminal has several actions. */
static bool is_contested(const resolver *self, const pm_lr_node *node) {
    if (node->reduction_count == 0) {
        return false;
    }
    pm_bitset_clear(self->shifts);
    for (uint32_t i = 0; i < node->shift_count; i++) {
        pm_bitset_add(self->shifts, node->transitions[i].symbol);
    }
    assign(self->taken, self->shifts);
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        if (pm_bitset_overlaps(self->taken, node->reductions[i].lookahead)) {
            return true;
        }
        pm_bitset_unite(self->taken, node->reductions[i].lookahead);
    }
    return false;
}

static void note(pm_lr_witness *witness, pm_rule_id rule, pm_symbol_id terminal) {
    if (witness->rule == 0) {
        *witness = (pm_lr_witness){rule, terminal};
    }
}

static void apply_precedence(resolver *self, pm_lr_node *node, pm_lr_reduction *reduction) {
    const pm_bnf *bnf = self->automaton->bnf;
    const pm_symbol *symbols = bnf->grammar->symbols.items;
    const pm_symbol_id like = bnf->rules.items[reduction->rule].precedence_of;
    if (like == PM_NO_SYMBOL || symbols[like].precedence == 0) {
        return;
    }
    reduction->lookahead = pm_bitset_copy(self->pool, reduction->lookahead);
    assign(self->common, reduction->lookahead);
    pm_bitset_intersect(self->common, self->shifts);
    PM_FOR_EACH_BIT(terminal, self->common) {
        const pm_symbol *token = &symbols[terminal];
        pm_associativity side = token->associativity;
        if (token->precedence != symbols[like].precedence) {
            side = token->precedence > symbols[like].precedence ? PM_ASSOCIATES_RIGHT
                                                                : PM_ASSOCIATES_LEFT;
        }
        if (token->precedence == 0 || side == PM_ASSOCIATES_UNDECLARED) {
            continue;
        }
        if (side != PM_ASSOCIATES_LEFT) {
            pm_bitset_remove(reduction->lookahead, terminal);
        }
        if (side != PM_ASSOCIATES_RIGHT) {
            pm_bitset_remove(self->shifts, terminal);
            note(&self->automaton->precedence_declines, reduction->rule, terminal);
        } else if (!pm_bitset_has(self->greedy, terminal)) {
            note(&self->automaton->precedence_shifts, reduction->rule, terminal);
        }
        if (side == PM_ASSOCIATES_NEVER) {
            pm_lr_add_error(self->pool, bnf, node, terminal);
        }
    }
}

static void drop_lost_shifts(const resolver *self, pm_lr_node *node) {
    const uint32_t lost = node->shift_count - pm_bitset_count(self->shifts);
    if (lost == 0) {
        return;
    }
    pm_lr_transition *kept =
        PM_NEW_ARRAY(self->pool, pm_lr_transition, node->transition_count - lost);
    uint32_t count = 0;
    for (uint32_t i = 0; i < node->transition_count; i++) {
        if (i >= node->shift_count || pm_bitset_has(self->shifts, node->transitions[i].symbol)) {
            kept[count++] = node->transitions[i];
        }
    }
    assert(count + lost == node->transition_count);
    node->transitions = kept;
    node->transition_count = count;
    node->shift_count -= lost;
}

static void add_up(uint32_t *total, uint32_t amount) {
    *total = amount > UINT32_MAX - *total ? UINT32_MAX : *total + amount;
}

static void count_conflicts(const resolver *self, pm_lr_node *node) {
    const pm_bitset conflicts = pm_bitset_new(self->pool, self->automaton->bnf->terminal_count);
    pm_bitset_clear(self->taken);
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        assign(self->common, node->reductions[i].lookahead);
        pm_bitset_intersect(self->common, self->taken);
        add_up(&self->automaton->reduce_reduce, pm_bitset_count(self->common));
        pm_bitset_unite(conflicts, self->common);
        pm_bitset_unite(self->taken, node->reductions[i].lookahead);
    }
    pm_bitset_intersect(self->taken, self->shifts);
    add_up(&self->automaton->shift_reduce, pm_bitset_count(self->taken));
    pm_bitset_unite(conflicts, self->taken);
    if (pm_bitset_count(conflicts) > 0) {
        node->conflicts = conflicts;
    }
}

static void resolve_state(resolver *self, pm_lr_node *node) {
    if (!is_contested(self, node)) {
        return;
    }
    if (self->uses_precedence) {
        pm_lr_reduction *reductions = pm_lr_own_reductions(self->pool, node);
        for (uint32_t i = 0; i < node->reduction_count; i++) {
            apply_precedence(self, node, &reductions[i]);
        }

        drop_lost_shifts(self, node);
    }
    count_conflicts(self, node);
}

/* Keeps the reached states, in their order. */
static void drop_unreached(pm_pool *pool, pm_pool *scratch, pm_lr_automaton *automaton,
                           const bool *reached) {
    pm_lr_state *numbers = PM_NEW_ARRAY(scratch, pm_lr_state, automaton->states.count);
    uint32_t count = 0;
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        if (reached[state]) {
            numbers[state] = count;
            automaton->states.items[count++] = automaton->states.items[state];
        }
    }
    automaton->states.count = count;
    for (pm_lr_state state = 0; state < count; state++) {
        pm_lr_node *node = &automaton->states.items[state];
        pm_lr_transition *transitions =
            pm_pool_copy(pool, node->transitions, node->transition_count, sizeof *transitions);
        for (uint32_t i = 0; i < node->transition_count; i++) {
            if (transitions[i].target != PM_LR_ACCEPTING) {
                transitions[i].target = numbers[transitions[i].target];
            }
        }
        node->transitions = transitions;
    }
}

pm_lr_automaton *pm_lr_resolve(pm_pool *pool, const pm_lr_automaton *unresolved, pm_bitset greedy,
                               bool uses_precedence) {
    pm_lr_automaton *automaton = pm_lr_automaton_copy(pool, unresolved);
    automaton->unresolved = unresolved;
    if (uses_precedence) {
        pm_lr_keep_operands_greedy(pool, automaton);
    }
    pm_pool *scratch = pm_pool_child(pool);
    const pm_bitset *sets = pm_bitset_new_array(scratch, 3, automaton->bnf->terminal_count);
    resolver self = {pool, automaton, greedy, uses_precedence, sets[0], sets[1], sets[2]};
    bool *reached = PM_NEW_ARRAY(scratch, bool, automaton->states.count);
    pm_lr_state *queue = PM_NEW_ARRAY(scratch, pm_lr_state, automaton->states.count);
    uint32_t queued = 1;
    reached[0] = true;
    for (uint32_t next = 0; next < queued; next++) {
        pm_lr_node *node = &automaton->states.items[queue[next]];
        node->origin = queue[next];
        resolve_state(&self, node);
        for (uint32_t i = 0; i < node->transition_count; i++) {
            const pm_lr_state target = node->transitions[i].target;
            if (target != PM_LR_ACCEPTING && !reached[target]) {
                reached[target] = true;
                queue[queued++] = target;
            }
        }
    }
    if (queued < automaton->states.count) {
        drop_unreached(pool, scratch, automaton, reached);
    }
    pm_pool_delete(scratch);
    return automaton;
}
