/* The predictive parsing table, filled from the decisions on the EBNF rather than from First and
 * Follow of the BNF, so that it settles each conflict as recursive descent does. */
#include "ll/table.h"

#include <assert.h>

static pm_ll_row row_without_decision(pm_pool *pool, const pm_bnf *bnf, pm_symbol_id nonterminal) {
    const pm_bnf_symbol *symbol = &bnf->symbols.items[nonterminal];
    pm_bitset *tokens = PM_NEW(pool, pm_bitset);
    *tokens = pm_bitset_copy(pool, symbol->first);
    if (symbol->deletable) {
        pm_bitset_unite(*tokens, symbol->follow);
    }
    return (pm_ll_row){.nonterminal = nonterminal,
                       .rules = symbol->rules.items,
                       .rule_count = nonterminal == bnf->accept ? 0 : symbol->rules.count,
                       .tokens = tokens};
}

/* A production's rules stand in the order of the file, which for Yacc need not be its own. */
static const pm_rule_id *rules_by_branch(pm_pool *pool, const pm_bnf *bnf,
                                         const pm_bnf_symbol *symbol, const pm_expr *choice,
                                         pm_rule_id *rule_of_node) {
    pm_rule_id *rules = PM_NEW_ARRAY(pool, pm_rule_id, choice->children.count);
    for (uint32_t i = 0; i < symbol->rules.count; i++) {
        rule_of_node[bnf->rules.items[symbol->rules.items[i]].alternative->id] =
            symbol->rules.items[i];
    }
    for (pm_branch branch = 0; branch < choice->children.count; branch++) {
        rules[branch] = rule_of_node[choice->children.items[branch]->id];
    }
    return rules;
}

pm_ll_table pm_ll_table_of(pm_generator *generator) {
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_TOP_DOWN);
    const pm_decisions *decisions = pm_ll_decisions(work);
    const uint32_t count = bnf->symbols.count - bnf->terminal_count;
    pm_ll_row *rows = PM_NEW_ARRAY(work->pool, pm_ll_row, count);
    pm_rule_id *rule_of_node = PM_NEW_ARRAY(work->pool, pm_rule_id, work->grammar->exprs.count);
    for (uint32_t i = 0; i < count; i++) {
        const pm_symbol_id id = bnf->terminal_count + i;
        const pm_bnf_symbol *symbol = &bnf->symbols.items[id];
        const bool is_named = id < bnf->named_symbol_count;
        if (symbol->rules.count < 2) {
            rows[i] = row_without_decision(work->pool, bnf, id);
            continue;
        }
        const pm_expr *expr = is_named ? pm_ll_body(work, id) : symbol->origin;
        const pm_decision *decision = decisions->of[expr->id];
        assert(decision != NULL && pm_branch_count(expr) == symbol->rules.count);
        rows[i] =
            (pm_ll_row){id, decision,
                        is_named ? rules_by_branch(work->pool, bnf, symbol, expr, rule_of_node)
                                 : symbol->rules.items,
                        symbol->rules.count, decision->tokens};
    }
    return (pm_ll_table){bnf, decisions, rows, count};
}

bool pm_ll_table_fits(pm_generator *generator) {
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_TOP_DOWN);
    return (uint64_t)(bnf->symbols.count - bnf->terminal_count) * bnf->terminal_count <=
           PM_MAX_LL_TABLE_ENTRIES;
}

const char *pm_ll_table_rule_text(pm_pool *pool, const pm_bnf *bnf, pm_rule_id rule) {
    pm_text text = pm_text_new(pool);
    pm_bnf_add_item(bnf, rule, PM_NO_DOT, &text);
    pm_text_add(&text, bnf->rules.items[rule].length == 0 ? " (empty)" : "");
    return text.data;
}
