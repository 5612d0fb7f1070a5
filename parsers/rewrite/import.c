/* From a grammar to a draft. */
#include "grammar/analysis.h"
#include "rewrite/steps.h"

static void cut_endless(const bool *ends, pm_expr *expr) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < expr->children.count; i++) {
        pm_expr *child = expr->children.items[i];
        if (ends[child->id]) {
            cut_endless(ends, child);
            expr->children.items[kept++] = child;
        }
    }
    if (kept < expr->children.count && (expr->kind != PM_EXPR_CHOICE || kept == 1)) {
        expr->kind = PM_EXPR_SEQUENCE;
    }
    expr->children.count = kept;
}

static const pm_phrase *phrase_of(pm_draft *self, const pm_expr *expr);

static pm_phrases alternatives_of(pm_draft *self, const pm_expr *expr) {
    pm_phrases alternatives = {0};
    const uint32_t count = expr->kind == PM_EXPR_CHOICE ? expr->children.count : 1;
    for (uint32_t i = 0; i < count; i++) {
        PM_PUSH(self->pool, &alternatives,
                phrase_of(self, expr->kind == PM_EXPR_CHOICE ? expr->children.items[i] : expr));
    }
    return alternatives;
}

static const pm_phrase *phrase_of(pm_draft *self, const pm_expr *expr) {
    const pm_phrase *phrase = self->empty;
    switch (expr->kind) {
    case PM_EXPR_SYMBOL:
    case PM_EXPR_SYNC:
        return pm_phrase_new(self, pm_term_of_leaf(self, expr), phrase);
    case PM_EXPR_CHOICE:
        return pm_phrase_of(self, expr->kind, alternatives_of(self, expr));
    case PM_EXPR_OPTION:
    case PM_EXPR_ITERATION:
        return pm_phrase_of(self, expr->kind, alternatives_of(self, expr->children.items[0]));
    default:
        for (uint32_t i = expr->children.count; i-- > 0;) {
            phrase = pm_phrase_join(self, phrase_of(self, expr->children.items[i]), phrase);
        }
        return phrase;
    }
}

static void add_symbols(pm_draft *self, const pm_analysis *analysis) {
    const pm_grammar *grammar = self->grammar;
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        const pm_symbol *symbol = &grammar->symbols.items[id];
        pm_draft_symbol added = {symbol->name, .origin = id};
        if (symbol->body != NULL) {
            added.measures.is_deletable = analysis->deletable[symbol->body->id];
            added.measures.first = analysis->first[symbol->body->id];
            added.is_dropped = !analysis->terminalizable[symbol->body->id];
        } else {
            added.measures.first = pm_bitset_new(self->pool, grammar->terminal_count);
            pm_bitset_add(added.measures.first, id);
        }
        PM_PUSH(self->pool, &self->symbols, added);
        pm_interner_add(&self->names, symbol->name, strlen(symbol->name));
    }
}

pm_draft *pm_draft_of(pm_pool *pool, pm_grammar *grammar) {
    const bool *ends = pm_analyse(pool, grammar)->terminalizable;
    if (!ends[grammar->symbols.items[grammar->start].body->id]) {
        return NULL;
    }
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (ends[grammar->symbols.items[id].body->id]) {
            cut_endless(ends, grammar->symbols.items[id].body);
        }
    }
    pm_grammar_number(grammar);
    pm_phrase *empty = PM_NEW(pool, pm_phrase);
    empty->measures =
        (pm_measures){.is_deletable = true, .first = pm_bitset_new(pool, grammar->terminal_count)};
    pm_draft *self = PM_NEW(pool, pm_draft);
    *self =
        (pm_draft){pool, grammar, .names = {.pool = pool}, .keys = {.pool = pool}, .empty = empty};
    add_symbols(self, pm_analyse(pool, grammar));
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (!self->symbols.items[id].is_dropped) {
            self->symbols.items[id].alternatives =
                pm_phrases_tidied(self, alternatives_of(self, grammar->symbols.items[id].body));
        }
    }
    return self;
}
