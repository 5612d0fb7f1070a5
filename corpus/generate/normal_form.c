#include "corpus/generate/normal_form.h"

typedef struct copier {
    pm_pool *pool;
    normal_form *result;
} copier;

typedef PM_VECTOR(const pm_expr *) expr_list;

static bool is_mark(const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYNC || expr->kind == PM_EXPR_ACTION ||
           expr->kind == PM_EXPR_RESOLVER;
}

static void add_parts(pm_pool *pool, const pm_expr *expr, expr_list *parts) {
    if (expr->kind == PM_EXPR_SEQUENCE) {
        for (uint32_t i = 0; i < expr->children.count; i++) {
            add_parts(pool, expr->children.items[i], parts);
        }
    } else if (!is_mark(expr)) {
        PM_PUSH(pool, parts, expr);
    }
}

static expr_list parts_of(pm_pool *pool, const pm_expr *expr) {
    expr_list parts = {0};
    add_parts(pool, expr, &parts);
    return parts;
}

static pm_expr *simplified(pm_expr *group) {
    return group->children.count == 1 ? group->children.items[0] : group;
}

static pm_expr *copy(copier *self, const pm_expr *expr);

static pm_expr *copy_parts(copier *self, pm_place place, const pm_expr *const *parts,
                           uint32_t count) {
    pm_expr *sequence = pm_expr_new(self->pool, PM_EXPR_SEQUENCE, place);
    for (uint32_t i = 0; i < count; i++) {
        PM_PUSH(self->pool, &sequence->children, copy(self, parts[i]));
    }
    return simplified(sequence);
}

static void add_branch(copier *self, pm_expr *parent, const pm_expr *written, pm_expr *node) {
    PM_PUSH(self->pool, &parent->children, node);
    PM_PUSH(self->pool, &self->result->branches, (normal_form_branch){written, node});
}

static pm_expr *copy(copier *self, const pm_expr *expr) {
    if (expr->kind == PM_EXPR_SEQUENCE || is_mark(expr)) {
        const expr_list parts = parts_of(self->pool, expr);
        return copy_parts(self, expr->place, parts.items, parts.count);
    }
    pm_expr *node = pm_expr_new(self->pool, expr->kind, expr->place);
    node->symbol = expr->symbol;
    for (uint32_t i = 0; i < expr->children.count; i++) {
        add_branch(self, node, expr->children.items[i], copy(self, expr->children.items[i]));
    }
    return node;
}

typedef enum list_side {
    LEFT_SIDE,
    RIGHT_SIDE
} list_side;

static bool recurs_at(expr_list parts, list_side side, pm_symbol_id production) {
    if (parts.count < 2) {
        return false;
    }
    const pm_expr *outermost = parts.items[side == LEFT_SIDE ? 0 : parts.count - 1];
    return outermost->kind == PM_EXPR_SYMBOL && outermost->symbol == production;
}

/* Any left recursion is a list. Right recursion is one if it ends in nothing or in one more item,
 * and not in the likes of `Statement = "while" Condition Statement | Call`. */
static bool is_list(const pm_expr *body, const expr_list *alternatives, list_side side) {
    const expr_list *base = NULL;
    const expr_list *step = NULL;
    uint32_t base_count = 0;
    for (uint32_t i = 0; i < body->children.count; i++) {
        const bool recurs = recurs_at(alternatives[i], side, body->production);
        *(recurs ? &step : &base) = &alternatives[i];
        base_count += !recurs;
    }
    if (base == NULL || step == NULL) {
        return false;
    }
    return side == LEFT_SIDE ||
           (base_count == 1 &&
            (base->count == 0 || base->items[0]->symbol == step->items[0]->symbol));
}

/* `L = L a | b` is `b {a}`, and `L = a L | b` is `{a} b`. */
static pm_expr *fold_list(copier *self, const pm_expr *body, const expr_list *alternatives,
                          list_side side) {
    pm_expr *bases = pm_expr_new(self->pool, PM_EXPR_CHOICE, body->place);
    pm_expr *steps = pm_expr_new(self->pool, PM_EXPR_CHOICE, body->place);
    for (uint32_t i = 0; i < body->children.count; i++) {
        const pm_expr *written = body->children.items[i];
        const expr_list parts = alternatives[i];
        if (recurs_at(parts, side, body->production)) {
            const pm_expr *const *item = parts.items + (side == LEFT_SIDE);
            add_branch(self, steps, written,
                       copy_parts(self, written->place, item, parts.count - 1));
        } else {
            add_branch(self, bases, written, copy(self, written));
        }
    }
    pm_expr *list = pm_expr_new(self->pool, PM_EXPR_ITERATION, body->place);
    PM_PUSH(self->pool, &list->children, simplified(steps));
    pm_expr *folded = pm_expr_new(self->pool, PM_EXPR_SEQUENCE, body->place);
    PM_PUSH(self->pool, &folded->children, side == LEFT_SIDE ? simplified(bases) : list);
    PM_PUSH(self->pool, &folded->children, side == LEFT_SIDE ? list : simplified(bases));
    return folded;
}

static pm_expr *copy_body(copier *self, const pm_expr *body) {
    if (body->kind != PM_EXPR_CHOICE) {
        return copy(self, body);
    }
    expr_list *alternatives = PM_NEW_ARRAY(self->pool, expr_list, body->children.count);
    for (uint32_t i = 0; i < body->children.count; i++) {
        alternatives[i] = parts_of(self->pool, body->children.items[i]);
    }
    if (is_list(body, alternatives, LEFT_SIDE)) {
        return fold_list(self, body, alternatives, LEFT_SIDE);
    }
    if (is_list(body, alternatives, RIGHT_SIDE)) {
        pm_bitset_add(self->result->right_recursive, body->production);
        return fold_list(self, body, alternatives, RIGHT_SIDE);
    }
    return copy(self, body);
}

const normal_form *normal_form_new(pm_pool *pool, const pm_grammar *written,
                                   const lexeme_table *lexemes) {
    copier self = {pool, PM_NEW(pool, normal_form)};
    self.result->right_recursive = pm_bitset_new(pool, written->symbols.count);
    pm_grammar *grammar = pm_grammar_new(pool, written->source, written->notation);
    grammar->terminal_count = written->terminal_count;
    grammar->start = written->start;
    for (pm_symbol_id id = 0; id < written->symbols.count; id++) {
        pm_symbol symbol = written->symbols.items[id];
        symbol.body = symbol.body == NULL ? NULL : copy_body(&self, symbol.body);
        PM_PUSH(pool, &grammar->symbols, symbol);
        if (pm_grammar_is_terminal(written, id) && lexemes->of_kind[id].look != LOOK_UNWRITABLE) {
            PM_PUSH(pool, &grammar->lexicon.rules, (pm_lexical_rule){.terminal = id});
        }
    }
    pm_grammar_number(grammar);
    self.result->grammar = grammar;
    self.result->analysis = pm_analyse(pool, grammar);
    return self.result;
}

const pm_index_list *normal_form_successors(pm_pool *pool, const normal_form *self) {
    pm_index_list *successors = PM_NEW_ARRAY(pool, pm_index_list, self->grammar->exprs.count);
    for (pm_expr_id id = 0; id < self->grammar->exprs.count; id++) {
        const pm_expr *node = self->grammar->exprs.items[id];
        if (!normal_form_derives(self, node)) {
            continue;
        }
        if (normal_form_callee(self, node) != NULL) {
            PM_PUSH(pool, &successors[id], normal_form_callee(self, node)->id);
        }
        for (uint32_t i = 0; i < node->children.count; i++) {
            if (normal_form_derives(self, node->children.items[i])) {
                PM_PUSH(pool, &successors[id], node->children.items[i]->id);
            }
        }
    }
    return successors;
}
