/* ANTLR reads a left-recursive rule by precedence climbing (Parr, Harwell and Fisher, "Adaptive
 * LL(*) Parsing: The Power of Dynamic Analysis", 2014): a right operand holds only operators that
 * bind tightly enough, and takes all of those that it can. Bindings belong to alternatives, not to
 * tokens, so Yacc's table of precedences cannot say this.
 *
 * The first half is exact in the kernels. The second removes a lookahead only where nothing else
 * can be meant by it; any other stays a conflict. Neither changes the language. */
#include "lr/operands.h"

/* The alternative with a binding that the symbol is an operand of, or NULL. */
static const pm_expr *operator_of(const pm_rule *rule, uint32_t dot) {
    const pm_expr *origin = rule->origins[dot];
    const bool is_operand = origin != NULL && origin->kind == PM_EXPR_SYMBOL &&
                            origin->symbol == origin->production &&
                            origin->symbol == rule->right[dot] && origin->parent != NULL &&
                            origin->parent->binding != 0;
    return is_operand ? origin->parent : NULL;
}

bool pm_lr_has_left_operand(const pm_rule *rule) {
    const pm_expr *alternative = rule->length > 1 ? operator_of(rule, 0) : NULL;
    return alternative != NULL && alternative->children.items[0] == rule->origins[0];
}

uint32_t pm_lr_right_operand_binding(const pm_rule *rule) {
    const pm_expr *alternative = rule->length > 0 ? operator_of(rule, rule->length - 1) : NULL;
    if (alternative == NULL || alternative->children.count < 2 ||
        alternative->children.items[alternative->children.count - 1] !=
            rule->origins[rule->length - 1]) {
        return 0;
    }
    const pm_expr *first = alternative->children.items[0];
    const bool is_infix = first->kind == PM_EXPR_SYMBOL && first->symbol == first->production;
    return alternative->binding + (is_infix && !alternative->binds_right);
}

static bool is_behind_left_operand(const pm_bnf *bnf, pm_lr_item item) {
    return item.dot == 1 && pm_lr_has_left_operand(&bnf->rules.items[item.rule]);
}

void pm_lr_drop_loose_operators(const pm_bnf *bnf, pm_lr_item_list *kernel) {
    uint32_t least = UINT32_MAX;
    for (uint32_t i = 0; i < kernel->count && least > 0; i++) {
        const pm_lr_item item = kernel->items[i];
        const pm_rule *rule = &bnf->rules.items[item.rule];
        if (!is_behind_left_operand(bnf, item)) {
            least = PM_MIN(least, item.dot == rule->length ? pm_lr_right_operand_binding(rule) : 0);
        }
    }
    if (least == 0) {
        return;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < kernel->count; i++) {
        const pm_lr_item item = kernel->items[i];
        if (!is_behind_left_operand(bnf, item) ||
            bnf->rules.items[item.rule].alternative->binding >= least) {
            kernel->items[count++] = item;
        }
    }
    kernel->count = count;
}

bool pm_lr_can_begin(const pm_lr_automaton *automaton, pm_lr_state state, pm_rule_id rule) {
    const pm_rule *begun = &automaton->bnf->rules.items[rule];
    if (!pm_lr_has_left_operand(begun)) {
        return true;
    }
    const pm_lr_node *node = &automaton->states.items[state];
    const pm_lr_state target = node->transitions[pm_lr_find_transition(node, begun->left)].target;
    return pm_lr_find_kernel_item(&automaton->states.items[target], (pm_lr_item){rule, 1}) !=
           PM_LR_NOT_FOUND;
}

/* Per symbol, what can follow it where it is no operand of its own production. */
static const pm_bitset *outer_follow_sets(pm_pool *pool, const pm_bnf *bnf) {
    const pm_bitset *sets = pm_bitset_new_array(pool, bnf->symbols.count, bnf->terminal_count);
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        const uint32_t end = rule->length - (pm_lr_right_operand_binding(rule) != 0);
        for (uint32_t dot = pm_lr_has_left_operand(rule); dot < end; dot++) {
            const pm_bitset set = sets[rule->right[dot]];
            if (rule->right[dot] >= bnf->terminal_count &&
                pm_lr_add_first(bnf, rule, dot + 1, set)) {
                pm_bitset_unite(set, bnf->symbols.items[rule->left].follow);
            }
        }
    }
    return sets;
}

static pm_bitset tokens_ending_operand(pm_pool *pool, const pm_bnf *bnf, const pm_rule *rule,
                                       const pm_bitset *outer_follow) {
    const pm_symbol_id production = rule->right[rule->length - 1];
    const pm_index_list *rules = &bnf->symbols.items[production].rules;
    const pm_bitset tokens = pm_bitset_copy(pool, outer_follow[production]);
    for (uint32_t i = 0; i < rules->count; i++) {
        const pm_rule *other = &bnf->rules.items[rules->items[i]];
        if (pm_lr_has_left_operand(other) &&
            other->alternative->binding < pm_lr_right_operand_binding(rule) &&
            pm_lr_add_first(bnf, other, 1, tokens)) {
            pm_bitset_unite(tokens, bnf->symbols.items[production].follow);
        }
    }
    return tokens;
}

void pm_lr_keep_operands_greedy(pm_pool *pool, pm_lr_automaton *automaton) {
    const pm_bnf *bnf = automaton->bnf;
    if (bnf->grammar->notation != PM_NOTATION_ANTLR) {
        return;
    }
    pm_pool *scratch = pm_pool_child(pool);
    const pm_bitset *outer_follow = outer_follow_sets(scratch, bnf);
    pm_bitset *enders = PM_NEW_ARRAY(scratch, pm_bitset, bnf->rules.count);
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        if (pm_lr_right_operand_binding(&bnf->rules.items[id]) != 0) {
            enders[id] = tokens_ending_operand(scratch, bnf, &bnf->rules.items[id], outer_follow);
        }
    }
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        pm_lr_node *node = &automaton->states.items[state];
        for (uint32_t i = 0; i < node->reduction_count; i++) {
            if (enders[node->reductions[i].rule].word_count != 0) {
                pm_lr_reduction *reduction = &pm_lr_own_reductions(pool, node)[i];
                reduction->lookahead = pm_bitset_copy(pool, reduction->lookahead);
                pm_bitset_intersect(reduction->lookahead, enders[reduction->rule]);
            }
        }
    }
    pm_pool_delete(scratch);
}
