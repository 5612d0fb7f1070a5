/* The messages of recursive-descent parsers, composed when the parser is generated. */
#include "ll/emit/writer.h"
#include "runtime/common/message.h"

/* A production that can begin with more tokens than this is named in their place. */
enum {
    MOST_LISTED_STARTERS = 4
};

typedef PM_VECTOR(pm_token_kind) symbol_list;

static void add_tokens(const pm_rd_writer *self, pm_bitset tokens, symbol_list *symbols) {
    const pm_bitset scannable = self->work->analysis->scannable;
    const bool has_scannable = pm_bitset_overlaps(tokens, scannable);
    PM_FOR_EACH_BIT(token, tokens) {
        if (!has_scannable || pm_bitset_has(scannable, token)) {
            PM_PUSH(self->pool, symbols, (pm_token_kind)token);
        }
    }
}

static void add_starters(const pm_rd_writer *self, const pm_expr *expr, symbol_list *symbols) {
    const pm_bitset first = self->work->analysis->first[expr->id];
    const bool is_optional = expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION;
    const pm_expr *item = is_optional ? pm_ll_unwrapped(expr->children.items[0]) : expr;
    if (is_optional && pm_ll_is_call(self->work, item) &&
        !pm_ll_is_continuation(self->work, item->symbol) &&
        pm_bitset_count(first) > MOST_LISTED_STARTERS) {
        PM_PUSH(self->pool, symbols, (pm_token_kind)item->symbol);
    } else {
        add_tokens(self, first, symbols);
    }
}

static bool begins_production(const pm_expr *expr) {
    for (; expr->parent != NULL; expr = expr->parent) {
        const pm_expr *parent = expr->parent;
        for (uint32_t i = 0; parent->children.items[i] != expr; i++) {
            if (!pm_ll_is_mark(parent->children.items[i])) {
                return false;
            }
        }
        if (parent->kind != PM_EXPR_SEQUENCE) {
            return false;
        }
    }
    return true;
}

static const char *literal(const pm_rd_writer *self, const char *before, const char *string) {
    pm_text text = pm_text_new(self->pool);
    pm_text_add(&text, before);
    pm_c_add_string(&text, string, strlen(string));
    return text.data;
}

static const char *production_name(const pm_rd_writer *self, const pm_expr *expr) {
    return pm_ll_name(self->work, pm_ll_owner(self->work, expr->production));
}

const char *pm_rd_unexpected_message(const pm_rd_writer *self, const pm_expr *expr) {
    return literal(self, "PM_RD_UNEXPECTED ",
                   pm_format(self->pool, " in %s", production_name(self, expr)));
}

const char *pm_rd_error_message(pm_rd_writer *self, const pm_expr *expr) {
    const pm_ll_work *work = self->work;
    const char *production = production_name(self, expr);
    const pm_decision *decision = pm_ll_is_reshaped(work) ? work->decisions->of[expr->id] : NULL;
    if (decision != NULL && decision->is_narrowed) {
        return pm_rd_unexpected_message(self, expr);
    }
    const pm_bitset later = pm_ll_new_set(work);
    if (work->analysis->deletable[expr->id] && pm_ll_add_local_follow(work, expr, later)) {
        /* Only the callers know what else may come, unless it is one token for all of them. */
        const pm_bitset outer = work->analysis->follow[pm_ll_body(work, expr->production)->id];
        if (pm_bitset_count(outer) > 1) {
            return pm_rd_unexpected_message(self, expr);
        }
        pm_bitset_unite(later, outer);
    }
    symbol_list symbols = {0};
    add_starters(self, expr, &symbols);
    pm_bitset_subtract(later, work->analysis->first[expr->id]);
    add_tokens(self, later, &symbols);

    pm_message message = {0};
    if (symbols.count > 1 && begins_production(expr)) {
        pm_message_add(&message, pm_format(self->pool, "invalid %s: ", production));
    }
    pm_message_add_choices(&message, &self->vocabulary, symbols.items, symbols.count);
    pm_message_add(&message, " expected");
    return literal(self, "", message.text);
}
