/* Of two reductions, Yacc takes the earlier rule, and Lemon the one of higher precedence if both
 * have one. So a rule in such a pair goes without its precedence, unless it needs that against a
 * shift. Lemon's way is then played through on every conflict, to find what still differs. */
#include "export/lemon_precedence.h"

#include "lr/catalog.h"
#include "lr/wording.h"

typedef struct planner {
    const pm_bnf *bnf;
    const pm_lr_automaton *resolved;
    bool *is_dropped; /* per rule */
    bool *is_needed;  /* per rule: somewhere its precedence takes a shift away */
} planner;

static uint32_t precedence_of(const planner *self, pm_rule_id rule) {
    const pm_symbol_id like = self->bnf->rules.items[rule].precedence_of;
    return like == PM_NO_SYMBOL || self->is_dropped[rule]
               ? 0
               : self->bnf->grammar->symbols.items[like].precedence;
}

/* What Lemon makes of the rule against a shift of the terminal. */
static pm_lr_operation against_shift(const planner *self, pm_rule_id rule, pm_symbol_id terminal) {
    const pm_symbol *token = &self->bnf->grammar->symbols.items[terminal];
    const uint32_t precedence = precedence_of(self, rule);
    if (precedence == 0 || token->precedence == 0 || precedence < token->precedence) {
        return PM_LR_SHIFT;
    }
    if (precedence > token->precedence || token->associativity == PM_ASSOCIATES_LEFT) {
        return PM_LR_REDUCE;
    }
    return token->associativity == PM_ASSOCIATES_NEVER ? PM_LR_ERROR : PM_LR_SHIFT;
}

/* The rule by which Lemon reduces, or 0. It holds the shift against each rule until one beats it.
 */
static pm_rule_id lemon_reduction(const planner *self, const pm_lr_node *node,
                                  pm_symbol_id terminal) {
    bool has_shift = pm_lr_find_transition(node, terminal) != PM_LR_NOT_FOUND;
    pm_rule_id best = 0;
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        const pm_rule_id rule = node->reductions[i].rule;
        if (!pm_bitset_has(node->reductions[i].lookahead, terminal)) {
            continue;
        }
        const pm_lr_operation outcome =
            has_shift ? against_shift(self, rule, terminal) : PM_LR_REDUCE;
        if (outcome == PM_LR_ERROR) {
            return 0;
        }
        has_shift = outcome == PM_LR_SHIFT;
        if (!has_shift && (best == 0 || (precedence_of(self, best) != 0 &&
                                         precedence_of(self, rule) > precedence_of(self, best)))) {
            best = rule;
        }
    }
    return best;
}

static const pm_lr_node *before_precedence(const planner *self, const pm_lr_node *node) {
    return &self->resolved->unresolved->states.items[node->origin];
}

static void find_needed(const planner *self, const pm_lr_node *node) {
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        const pm_lr_reduction *reduction = &node->reductions[i];
        for (uint32_t j = 0; j < node->shift_count; j++) {
            const pm_symbol_id terminal = node->transitions[j].symbol;
            self->is_needed[reduction->rule] |=
                pm_bitset_has(reduction->lookahead, terminal) &&
                against_shift(self, reduction->rule, terminal) != PM_LR_SHIFT;
        }
    }
}

/* Returns a rule that Lemon would take in place of Yacc's, whatever is dropped; or 0. */
static pm_rule_id agree_on(const planner *self, const pm_lr_node *node, pm_symbol_id terminal) {
    const pm_lr_action wanted = pm_lr_action_of(node, terminal);
    while (wanted.operation == PM_LR_REDUCE) {
        const pm_rule_id taken = lemon_reduction(self, before_precedence(self, node), terminal);
        if (taken == wanted.target) {
            break;
        }
        const pm_rule_id spare = self->is_needed[taken] ? wanted.target : taken;
        if (taken == 0 || self->is_needed[spare] || precedence_of(self, spare) == 0) {
            return taken != 0 ? taken : wanted.target;
        }
        self->is_dropped[spare] = true;
    }
    return 0;
}

const bool *pm_lemon_drop_precedences(pm_generator *generator, pm_string_list *differences) {
    pm_pool *pool = generator->pool;
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_BOTTOM_UP);
    planner self = {.bnf = bnf,
                    .is_dropped = PM_NEW_ARRAY(pool, bool, bnf->rules.count),
                    .is_needed = PM_NEW_ARRAY(pool, bool, bnf->rules.count)};
    if (bnf->grammar->notation != PM_NOTATION_YACC) {
        return self.is_dropped;
    }
    self.resolved = pm_lr_automaton_for(generator, pm_lr_method_find("lalr1"));
    for (pm_lr_state state = 0; state < self.resolved->states.count; state++) {
        find_needed(&self, before_precedence(&self, &self.resolved->states.items[state]));
    }
    pm_lr_witness differing = {0};
    for (pm_lr_state state = 0; state < self.resolved->states.count; state++) {
        const pm_lr_node *node = &self.resolved->states.items[state];
        PM_FOR_EACH_BIT(terminal, node->conflicts) {
            const pm_rule_id rule = agree_on(&self, node, terminal);
            differing = differing.rule != 0 ? differing : (pm_lr_witness){rule, terminal};
        }
    }
    if (differing.rule != 0) {
        PM_PUSH(pool, differences,
                pm_format(pool, "precedence settles a reduce/reduce conflict on %s in %s",
                          pm_lr_symbol_text(pool, bnf, differing.terminal),
                          pm_lr_production_name(bnf, differing.rule)));
    }
    return self.is_dropped;
}
