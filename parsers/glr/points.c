/* Thompson's construction over each production, with the preferred branch of a decision first. A
 * left-recursive production is taken as ANTLR rewrites it: one of its other alternatives, then a
 * greedy loop over its operators, the binary ones first. Each symbol of the lowered rules is then
 * tied to its point. */
#include "glr/points.h"

#include "lr/construct.h"
#include "lr/operands.h"
#include "runtime/glr/glr_tables.h"

typedef struct builder {
    pm_pool *pool;
    const pm_bnf *bnf;
    pm_glr_point_lists lists;
    pm_glr_point *entries; /* per expression */
    pm_glr_point *exits;   /* per expression */
    uint32_t binding;      /* of the operator in hand */
} builder;

static pm_glr_point add_point(builder *self, pm_glr_point first, pm_glr_point second) {
    PM_PUSH(self->pool, &self->lists.first, first);
    PM_PUSH(self->pool, &self->lists.second, second);
    PM_PUSH(self->pool, &self->lists.bindings, self->binding);
    PM_PUSH(self->pool, &self->lists.operands, 0);
    return self->lists.first.count - 1;
}

/* `other` may be none. */
static pm_glr_point either(builder *self, pm_glr_point preferred, pm_glr_point other) {
    return other == 0 ? preferred : add_point(self, preferred, other);
}

static pm_glr_point add_expr(builder *self, const pm_expr *expr, pm_glr_point exit);

static pm_glr_point add_sequence(builder *self, const pm_expr *expr, uint32_t first,
                                 pm_glr_point exit) {
    self->exits[expr->id] = exit;
    for (uint32_t i = expr->children.count; i-- > first;) {
        exit = add_expr(self, expr->children.items[i], exit);
    }
    return exit;
}

static pm_glr_point add_optional(builder *self, const pm_expr *expr, pm_glr_point exit) {
    const pm_glr_point decision = add_point(self, 0, 0);
    const pm_glr_point body =
        add_expr(self, expr->children.items[0], expr->kind == PM_EXPR_ITERATION ? decision : exit);
    self->lists.first.items[decision] = expr->is_lazy ? exit : body;
    self->lists.second.items[decision] = expr->is_lazy ? body : exit;
    return decision;
}

static pm_glr_point add_expr(builder *self, const pm_expr *expr, pm_glr_point exit) {
    pm_glr_point entry = 0;
    if (expr->kind == PM_EXPR_SYMBOL) {
        entry = add_point(self, exit, 0);
    } else if (expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION) {
        entry = add_optional(self, expr, exit);
    } else if (expr->kind == PM_EXPR_CHOICE) {
        for (uint32_t i = expr->children.count; i-- > 0;) {
            entry = either(self, add_expr(self, expr->children.items[i], exit), entry);
        }
    } else {
        entry = add_sequence(self, expr, 0, exit);
    }
    self->exits[expr->id] = exit;
    return self->entries[expr->id] = entry;
}

static bool is_operand(const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && expr->symbol == expr->production;
}

static bool is_operator(const pm_expr *alternative) {
    return alternative->kind == PM_EXPR_SEQUENCE && alternative->children.count > 1 &&
           is_operand(alternative->children.items[0]);
}

static bool is_left_operand(const pm_expr *expr) {
    const pm_expr *alternative = expr->parent;
    return alternative != NULL && alternative->parent != NULL &&
           alternative->parent->parent == NULL && alternative->parent->kind == PM_EXPR_CHOICE &&
           is_operator(alternative) && alternative->children.items[0] == expr;
}

/* Only ANTLR, whose operators have bindings, tells these from the others. */
static bool is_binary(const pm_expr *alternative) {
    return alternative->binding != 0 &&
           is_operand(alternative->children.items[alternative->children.count - 1]);
}

/* Puts the binary operators, or the others, in front of `later`. */
static pm_glr_point add_operators(builder *self, const pm_expr *body, bool are_binary,
                                  pm_glr_point loop, pm_glr_point later) {
    for (uint32_t i = body->children.count; i-- > 0;) {
        const pm_expr *alternative = body->children.items[i];
        if (is_operator(alternative) && is_binary(alternative) == are_binary) {
            self->exits[alternative->children.items[0]->id] = loop;
            self->binding = alternative->binding;
            later = either(self, add_sequence(self, alternative, 1, loop), later);
            self->binding = 0;
        }
    }
    return later;
}

static pm_glr_point add_production(builder *self, const pm_expr *body, pm_glr_point end) {
    if (body->kind != PM_EXPR_CHOICE) {
        return add_expr(self, body, end);
    }
    const pm_glr_point loop = add_point(self, end, end);
    const pm_glr_point operators =
        add_operators(self, body, true, loop, add_operators(self, body, false, loop, 0));
    pm_glr_point entry = 0;
    for (uint32_t i = body->children.count; i-- > 0;) {
        if (!is_operator(body->children.items[i])) {
            entry = either(self, add_expr(self, body->children.items[i], loop), entry);
        }
    }
    self->lists.first.items[loop] = operators != 0 ? operators : end;
    return entry;
}

static bool is_within(const pm_expr *expr, const pm_expr *outer) {
    while (expr != NULL && expr != outer) {
        expr = expr->parent;
    }
    return expr != NULL;
}

/* A helper is a list, or stands for its origin, or for the rest of a sequence from its origin on.
 */
static uint32_t place_of_helper(const builder *self, pm_symbol_id id) {
    const pm_bnf_symbol *helper = &self->bnf->symbols.items[id];
    const pm_expr *whole = helper->origin;
    for (uint32_t i = 0; i < helper->rules.count; i++) {
        const pm_rule *rule = &self->bnf->rules.items[helper->rules.items[i]];
        if (rule->length > 0 && rule->right[0] == id) {
            return self->entries[helper->origin->id] * PM_GLR_ROLES + PM_GLR_LOOP;
        }
        if (rule->length > 0 && !is_within(rule->origins[rule->length - 1], helper->origin)) {
            whole = helper->origin->parent;
        }
    }
    return self->exits[whole->id] * PM_GLR_ROLES + PM_GLR_PART;
}

static void add_places(builder *self) {
    const pm_bnf *bnf = self->bnf;
    uint32_t *of_helpers = PM_NEW_ARRAY(self->pool, uint32_t, bnf->symbols.count);
    for (pm_symbol_id id = bnf->accept + 1; id < bnf->symbols.count; id++) {
        of_helpers[id] = place_of_helper(self, id);
    }
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        for (uint32_t dot = 0; dot < rule->length; dot++) {
            uint32_t place = of_helpers[rule->right[dot]];
            if (id > 0 && dot == 0 && is_left_operand(rule->origins[0])) {
                place = self->exits[rule->origins[0]->id] * PM_GLR_ROLES + PM_GLR_LOOP;
            } else if (id > 0 && rule->right[dot] < bnf->named_symbol_count) {
                place = self->entries[rule->origins[dot]->id] * PM_GLR_ROLES + PM_GLR_NAMED;
            }
            PM_PUSH(self->pool, &self->lists.places, place);
        }
        const uint32_t least = pm_lr_right_operand_binding(rule);
        if (least != 0) {
            self->lists.operands.items[self->entries[rule->origins[rule->length - 1]->id]] = least;
        }
        PM_PUSH(self->pool, &self->lists.operators, pm_lr_has_left_operand(rule) || least != 0);
    }
}

pm_glr_point_lists pm_glr_find_points(pm_pool *pool, const pm_bnf *bnf) {
    const pm_grammar *grammar = bnf->grammar;
    builder self = {.pool = pool,
                    .bnf = bnf,
                    .entries = PM_NEW_ARRAY(pool, pm_glr_point, grammar->exprs.count),
                    .exits = PM_NEW_ARRAY(pool, pm_glr_point, grammar->exprs.count)};
    pm_glr_point *ends = PM_NEW_ARRAY(pool, pm_glr_point, bnf->named_symbol_count);
    add_point(&self, 0, 0);
    for (pm_symbol_id id = bnf->terminal_count; id < bnf->symbols.count; id++) {
        const pm_expr *origin = bnf->symbols.items[id].origin;
        pm_glr_point entry = 0;
        pm_glr_point end = 0;
        if (id < bnf->named_symbol_count) {
            end = ends[id] = add_point(&self, 0, 0);
            entry = add_production(&self, grammar->symbols.items[id].body, end);
        } else if (origin != NULL) {
            end = ends[origin->production];
            entry = self.entries[origin->id];
        }
        PM_PUSH(pool, &self.lists.entries, entry);
        PM_PUSH(pool, &self.lists.ends, end);
    }
    add_places(&self);
    return self.lists;
}

bool pm_glr_has_first_reading(pm_pool *pool, const pm_bnf *top_down) {
    pm_bnf rest = *top_down;
    rest.rules.items = pm_pool_copy(pool, rest.rules.items, rest.rules.count, sizeof(pm_rule));
    for (pm_rule_id id = 1; id < rest.rules.count; id++) {
        pm_rule *rule = &rest.rules.items[id];
        if (rule->length > 0 && rule->right[0] == rule->left && is_left_operand(rule->origins[0])) {
            /* Behind an operand that can be empty, the rest of the operator comes first. */
            rule->length = pm_lr_is_deletable(top_down, rule->left) ? rule->length - 1 : 0;
            rule->right++;
        }
    }
    return !pm_lr_find_recursions(pool, &rest).left &&
           !pm_lr_find_recursions(pool, top_down).silent;
}
