/* Yacc's precedence and its defaults are defined on the LR automaton: they strike actions from
 * states. A tree is the one that the LR parser builds exactly if none of its shifts and reductions
 * is struck in the state where it happens. That state follows from the state in which the
 * enclosing production began, so a top-down parser could carry it along and refuse the same
 * tokens at the same places.
 *
 * It need not carry that much. Two entries (state, production) are alike if they refuse the same
 * everywhere and call entries that are alike, and the classes are found by refining a partition,
 * as in minimising an automaton. They are the levels. Most productions have one; for an operator
 * grammar they are those of precedence climbing. */
#include "ll/reshape/yacc_levels.h"

#include "lr/construct.h"
#include "support/limits.h"

#include <assert.h>

typedef struct refusal {
    pm_expr_id expr;
    uint32_t side;
    uint32_t tokens; /* the number of a set */
} refusal;

typedef struct call {
    pm_expr_id expr;
    uint32_t entry;
} call;

typedef struct entry {
    pm_lr_state state; /* of the unresolved automaton */
    pm_symbol_id production;
    PM_VECTOR(refusal) refusals;
    PM_VECTOR(call) calls;
    uint32_t lost_shifts;
    uint32_t group; /* of those that are alike so far */
} entry;

typedef struct walker {
    pm_pool *pool;
    const pm_bnf *bnf;
    const pm_corners *corners;
    const pm_lr_automaton *unresolved;
    const pm_lr_node **resolved; /* per unresolved state; NULL if nothing leads there any more */
    /* The automaton could go round without reading, which only its lookaheads prevent. So tokens
     * outside them are refused too; elsewhere these fail soon enough by themselves. */
    bool is_strict;
    bool keeps_conflicts; /* only precedence strikes actions, as under %glr-parser */
    pm_interner entry_keys;
    PM_VECTOR(entry *) entries;
    pm_interner sets;
    pm_bitset tokens; /* work space */
    uint64_t steps;
} walker;

static uint32_t entry_for(walker *self, pm_lr_state state, pm_symbol_id production) {
    const uint32_t key[] = {state, production};
    const uint32_t index = pm_interner_add(&self->entry_keys, key, sizeof key);
    if (index == self->entries.count) {
        entry *made = PM_NEW(self->pool, entry);
        made->state = state;
        made->production = production;
        PM_PUSH(self->pool, &self->entries, made);
    }
    return index;
}

/* The state after resolving, or NULL if it refuses nothing. */
static const pm_lr_node *settled_state(const walker *self, pm_lr_state state) {
    const pm_lr_node *node = self->resolved[state];
    const bool is_untouched = node != NULL && node->conflicts.word_count == 0 &&
                              node->errors.word_count == 0 &&
                              node->reductions == self->unresolved->states.items[state].reductions;
    return is_untouched && !self->is_strict ? NULL : node;
}

static void refuse_tokens(walker *self, entry *in, const pm_expr *expr, pm_side side) {
    if (!pm_ll_is_empty(self->tokens)) {
        const uint32_t set = pm_interner_add(&self->sets, self->tokens.words,
                                             self->tokens.word_count * sizeof(uint64_t));
        PM_PUSH(self->pool, &in->refusals, (refusal){expr->id, side, set});
    }
}

static void note_shift(walker *self, entry *in, pm_lr_state state, const pm_expr *terminal) {
    const pm_lr_node *node = settled_state(self, state);
    if (node != NULL && pm_lr_action_of(node, terminal->symbol).operation != PM_LR_SHIFT) {
        pm_bitset_clear(self->tokens);
        pm_bitset_add(self->tokens, terminal->symbol);
        refuse_tokens(self, in, terminal, PM_IN_FRONT);
        in->lost_shifts++;
    }
}

static bool may_reduce(const walker *self, const pm_lr_node *node, pm_rule_id rule,
                       pm_symbol_id token) {
    if (self->keeps_conflicts) {
        return !pm_lr_set_has(node->errors, token) &&
               pm_bitset_has(node->reductions[pm_lr_find_reduction(node, rule)].lookahead, token);
    }
    const pm_lr_action action = pm_lr_action_of(node, token);
    return action.operation == PM_LR_REDUCE && action.target == rule;
}

static void note_reduction(walker *self, entry *in, pm_lr_state state, pm_rule_id rule,
                           pm_side side) {
    const pm_lr_node *node = settled_state(self, state);
    if (node == NULL) {
        return;
    }
    const pm_lr_node *before = &self->unresolved->states.items[state];
    const pm_bitset lookahead = before->reductions[pm_lr_find_reduction(before, rule)].lookahead;
    pm_bitset_clear(self->tokens);
    for (pm_symbol_id token = 0; token < self->bnf->terminal_count; token++) {
        if ((self->is_strict || pm_bitset_has(lookahead, token)) &&
            !may_reduce(self, node, rule, token)) {
            pm_bitset_add(self->tokens, token);
        }
    }
    self->steps += self->tokens.word_count;
    refuse_tokens(self, in, self->bnf->rules.items[rule].alternative, side);
}

/* A member of the family that begins a rule is read by the same function, and is no call. */
static void walk_rule(walker *self, entry *in, pm_rule_id id, bool begins_with_corner) {
    const pm_bnf *bnf = self->bnf;
    const pm_rule *rule = &bnf->rules.items[id];
    pm_lr_state state = in->state;
    for (uint32_t i = 0; i < rule->length; i++) {
        const pm_symbol_id symbol = rule->right[i];
        if (symbol < bnf->terminal_count) {
            note_shift(self, in, state, rule->origins[i]);
        } else if (symbol >= bnf->named_symbol_count) {
            note_reduction(self, in, state, bnf->symbols.items[symbol].rules.items[0], PM_IN_FRONT);
        } else if (i > 0 || !begins_with_corner) {
            PM_PUSH(self->pool, &in->calls,
                    (call){rule->origins[i]->id, entry_for(self, state, symbol)});
        }
        const pm_lr_node *node = &self->unresolved->states.items[state];
        state = node->transitions[pm_lr_find_transition(node, symbol)].target;
    }
    note_reduction(self, in, state, id, PM_BEHIND);
    self->steps += rule->length + 1;
}

static void walk_entry(walker *self, entry *in) {
    const pm_index_list family = self->corners->families[in->production];
    for (uint32_t i = 0; i < family.count; i++) {
        const pm_index_list rules = self->bnf->symbols.items[family.items[i]].rules;
        const pm_path_list paths = self->corners->paths[family.items[i]];
        assert(rules.count == paths.count);
        for (uint32_t j = 0; j < rules.count; j++) {
            assert(self->bnf->rules.items[rules.items[j]].alternative ==
                   paths.items[j].alternative);
            walk_rule(self, in, rules.items[j], paths.items[j].corner != PM_NO_SYMBOL);
        }
    }
}

/* One round of refinement; the first tells entries apart by their refusals. Returns the groups'
 * count. */
static uint32_t refine(walker *self, bool is_first) {
    pm_interner groups = {.pool = pm_pool_child(self->pool)};
    uint32_t *refined = PM_NEW_ARRAY(groups.pool, uint32_t, self->entries.count);
    pm_index_list key = {0};
    for (uint32_t i = 0; i < self->entries.count; i++) {
        const entry *at = self->entries.items[i];
        key.count = 0;
        PM_PUSH(groups.pool, &key, is_first ? at->production : at->group);
        for (uint32_t j = 0; is_first && j < at->refusals.count; j++) {
            PM_PUSH(groups.pool, &key, at->refusals.items[j].expr);
            PM_PUSH(groups.pool, &key, at->refusals.items[j].tokens);
        }
        for (uint32_t j = 0; !is_first && j < at->calls.count; j++) {
            PM_PUSH(groups.pool, &key, self->entries.items[at->calls.items[j].entry]->group);
        }
        refined[i] = pm_interner_add(&groups, key.items, key.count * sizeof *key.items);
        self->steps += key.count;
    }
    for (uint32_t i = 0; i < self->entries.count; i++) {
        self->entries.items[i]->group = refined[i];
    }
    const uint32_t count = groups.keys.count;
    pm_pool_delete(groups.pool);
    return count;
}

/* Levels rise with the operators that they refuse, so that tests of them are comparisons. */
static int compare_entries(const void *left, const void *right) {
    const entry *a = *(const entry *const *)left;
    const entry *b = *(const entry *const *)right;
    if (a->lost_shifts != b->lost_shifts) {
        return a->lost_shifts < b->lost_shifts ? -1 : 1;
    }
    return (a->group > b->group) - (a->group < b->group);
}

static void write_levels(const walker *self, uint32_t group_count, pm_levels *levels) {
    const entry **samples = PM_NEW_ARRAY(self->pool, const entry *, group_count);
    for (uint32_t i = 0; i < self->entries.count; i++) {
        samples[self->entries.items[i]->group] = self->entries.items[i];
        levels->counts[self->entries.items[i]->production] = 0;
    }
    qsort((void *)samples, group_count, sizeof *samples, compare_entries);
    pm_ll_level *level_of = PM_NEW_ARRAY(self->pool, pm_ll_level, group_count);
    for (uint32_t i = 0; i < group_count; i++) {
        level_of[samples[i]->group] = levels->counts[samples[i]->production]++;
    }
    for (uint32_t i = 0; i < group_count; i++) {
        const entry *at = samples[i];
        for (uint32_t j = 0; j < at->refusals.count; j++) {
            const refusal found = at->refusals.items[j];
            const pm_interned set = self->sets.keys.items[found.tokens];
            memcpy(self->tokens.words, set.bytes, set.size);
            pm_levels_refuse(levels, (pm_site){at->production, found.expr, found.side},
                             level_of[at->group], self->tokens);
        }
        for (uint32_t j = 0; j < at->calls.count; j++) {
            const call made = at->calls.items[j];
            pm_levels_set_callee(levels, (pm_site){at->production, made.expr, PM_IN_FRONT},
                                 level_of[at->group],
                                 level_of[self->entries.items[made.entry]->group]);
        }
    }
    levels->start = level_of[self->entries.items[0]->group];
}

bool pm_levels_follow_automaton(pm_levels *self, const pm_corners *corners,
                                const pm_lr_automaton *automaton, bool keeps_conflicts) {
    pm_pool *pool = pm_pool_child(self->work->pool);
    walker walk = {.pool = pool,
                   .bnf = automaton->bnf,
                   .corners = corners,
                   .unresolved = automaton->unresolved,
                   .resolved =
                       PM_NEW_ARRAY(pool, const pm_lr_node *, automaton->unresolved->states.count),
                   .is_strict = pm_lr_find_recursions(pool, automaton->bnf).silent,
                   .keeps_conflicts = keeps_conflicts,
                   .entry_keys = {.pool = pool},
                   .sets = {.pool = pool},
                   .tokens = pm_bitset_new(pool, automaton->bnf->terminal_count)};
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        walk.resolved[automaton->states.items[state].origin] = &automaton->states.items[state];
    }
    entry_for(&walk, 0, self->work->grammar->start);
    for (uint32_t i = 0; i < walk.entries.count && walk.steps <= PM_MAX_LR_STEPS; i++) {
        walk_entry(&walk, walk.entries.items[i]);
    }
    uint32_t group_count = refine(&walk, true);
    for (uint32_t before = 0; before != group_count && walk.steps <= PM_MAX_LR_STEPS;) {
        before = group_count;
        group_count = refine(&walk, false);
    }
    const bool is_done = walk.steps <= PM_MAX_LR_STEPS;
    if (is_done) {
        write_levels(&walk, group_count, self);
    }
    pm_pool_delete(pool);
    return is_done;
}
