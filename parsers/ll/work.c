#include "ll/work.h"

enum {
    QUOTED_BYTES = 72
};

pm_ll_work *pm_ll_work_new(pm_pool *pool, const pm_analysis *analysis) {
    const pm_grammar *grammar = analysis->grammar;
    pm_ll_work *self = PM_NEW(pool, pm_ll_work);
    self->pool = pool;
    self->grammar = grammar;
    self->analysis = analysis;
    self->starters = analysis->first[grammar->symbols.items[grammar->start].body->id];
    self->successors = PM_NEW_ARRAY(self->pool, const pm_expr *, grammar->exprs.count);
    self->uses = PM_NEW_ARRAY(self->pool, pm_ll_expr_list, grammar->symbols.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (expr->kind == PM_EXPR_SYMBOL && pm_ll_is_reached(self, expr)) {
            PM_PUSH(self->pool, &self->uses[expr->symbol], expr);
        }
        for (uint32_t i = 1; expr->kind == PM_EXPR_SEQUENCE && i < expr->children.count; i++) {
            self->successors[expr->children.items[i - 1]->id] = expr->children.items[i];
        }
    }
    return self;
}

pm_ll_work *pm_ll_work_of(pm_generator *generator) {
    if (generator->ll == NULL) {
        generator->ll = pm_ll_work_new(generator->pool, generator->analysis);
    }
    return generator->ll;
}

bool pm_ll_is_subset(pm_bitset part, pm_bitset whole) {
    for (uint32_t i = 0; i < part.word_count; i++) {
        if ((part.words[i] & ~whole.words[i]) != 0) {
            return false;
        }
    }
    return true;
}

static void add_parts(pm_pool *pool, const pm_expr *expr, pm_ll_expr_list *parts) {
    if (expr->kind != PM_EXPR_SEQUENCE) {
        PM_PUSH(pool, parts, expr);
        return;
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        add_parts(pool, expr->children.items[i], parts);
    }
}

pm_ll_expr_list pm_ll_parts(const pm_ll_work *self, const pm_expr *expr) {
    pm_ll_expr_list parts = {0};
    add_parts(self->pool, expr, &parts);
    return parts;
}

const pm_expr *pm_ll_unwrapped(const pm_expr *expr) {
    while (expr->kind == PM_EXPR_SEQUENCE && expr->children.count == 1) {
        expr = expr->children.items[0];
    }
    return expr;
}

bool pm_ll_are_alike(const pm_expr *one, const pm_expr *other) {
    if (one->kind != other->kind || one->children.count != other->children.count ||
        one->code.text != NULL || other->code.text != NULL) {
        return false;
    }
    if (one->kind == PM_EXPR_SYMBOL) {
        return one->symbol == other->symbol && one->weak == other->weak;
    }
    for (uint32_t i = 0; i < one->children.count; i++) {
        if (!pm_ll_are_alike(one->children.items[i], other->children.items[i])) {
            return false;
        }
    }
    return true;
}

bool pm_ll_add_local_follow(const pm_ll_work *self, const pm_expr *expr, pm_bitset tokens) {
    const pm_analysis *analysis = self->analysis;
    while (expr->parent != NULL) {
        const pm_expr *next = self->successors[expr->id];
        if (next == NULL) {
            expr = expr->parent;
            if (expr->kind == PM_EXPR_ITERATION) {
                pm_bitset_unite(tokens, analysis->first[expr->id]);
            }
            continue;
        }
        pm_bitset_unite(tokens, analysis->first[next->id]);
        if (!analysis->deletable[next->id]) {
            return false;
        }
        expr = next;
    }
    return true;
}

const char *pm_ll_quote(const pm_ll_work *self, const pm_expr *expr) {
    pm_text text = pm_text_new(self->pool);
    pm_grammar_add_expr(self->grammar, expr, &text);
    if (text.length > QUOTED_BYTES) {
        size_t cut = QUOTED_BYTES;
        while (cut > 0 && text.data[cut] != ' ') {
            cut--;
        }
        pm_text_truncate(&text, cut);
        pm_text_add(&text, " ...");
    }
    return text.length == 0 ? "(empty)" : text.data;
}

const char *pm_ll_spell(const pm_ll_work *self, const pm_symbol_id *tokens, uint32_t count) {
    pm_text text = pm_text_new(self->pool);
    for (uint32_t i = 0; i < count; i++) {
        pm_text_add(&text, i > 0 ? " " : "");
        pm_grammar_add_symbol(self->grammar, tokens[i], &text);
    }
    return text.data;
}
