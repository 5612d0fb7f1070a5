#include "tests/support/ordered_search.h"

enum {
    MOST_STEPS = 5000,
    MOST_DEPTH = 300
};

typedef enum goal_kind {
    GOAL_EXPR,
    GOAL_REST,     /* of a sequence, from the child `number` on */
    GOAL_OPERATORS /* the production's node, then operators that bind at least as `number` */
} goal_kind;

/* What is left to match, as a list on the C stack. */
typedef struct goal {
    goal_kind kind;
    const pm_expr *expr;
    uint32_t number;
    pm_node_index first_node;
    const struct goal *next;
} goal;

typedef struct search {
    pm_pool *pool;
    const pm_analysis *analysis;
    const pm_tokens *tokens;
    PM_VECTOR(pm_node) nodes;
    uint32_t steps;
    uint32_t depth;
    ordered_parses found;
} search;

static bool is_own_production(const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && expr->symbol == expr->production;
}

bool is_operator_alternative(const pm_expr *alternative) {
    return alternative->kind == PM_EXPR_SEQUENCE && alternative->children.count > 1 &&
           is_own_production(alternative->children.items[0]);
}

static bool is_bound_operator(const pm_expr *alternative) {
    return alternative->binding != 0 && is_operator_alternative(alternative);
}

static uint32_t least_binding_in(const pm_expr *call) {
    const pm_expr *parent = call->parent;
    if (parent == NULL || parent->binding == 0 || !is_own_production(call) ||
        parent->children.items[parent->children.count - 1] != call) {
        return 0;
    }
    return parent->binding + (is_operator_alternative(parent) && !parent->binds_right);
}

static void pursue(search *self, const goal *wanted, pm_token_index at);

static void pursue_expr(search *self, const pm_expr *expr, const goal *next, pm_token_index at) {
    pursue(self, &(goal){.kind = GOAL_EXPR, .expr = expr, .next = next}, at);
}

static void call(search *self, pm_symbol_id production, uint32_t least_binding, const goal *next,
                 pm_token_index at) {
    const pm_expr *body = self->analysis->grammar->symbols.items[production].body;
    pursue_expr(self, body, &(goal){GOAL_OPERATORS, body, least_binding, self->nodes.count, next},
                at);
}

static void match(search *self, const goal *wanted, pm_token_index at) {
    const pm_expr *expr = wanted->expr;
    if (expr->kind == PM_EXPR_SYMBOL && expr->symbol >= self->analysis->grammar->terminal_count) {
        call(self, expr->symbol, least_binding_in(expr), wanted->next, at);
    } else if (expr->kind == PM_EXPR_SYMBOL && expr->symbol == self->tokens->kinds[at]) {
        PM_PUSH(self->pool, &self->nodes, (pm_node){expr->symbol, at});
        pursue(self, wanted->next, at + 1);
    } else if (expr->kind == PM_EXPR_SEQUENCE) {
        pursue(self, &(goal){.kind = GOAL_REST, .expr = expr, .next = wanted->next}, at);
    } else if (expr->kind == PM_EXPR_CHOICE) {
        for (uint32_t i = 0; i < expr->children.count; i++) {
            if (!is_bound_operator(expr->children.items[i])) {
                pursue_expr(self, expr->children.items[i], wanted->next, at);
            }
        }
    } else if (expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION) {
        for (int attempt = 0; attempt < 2; attempt++) {
            if ((attempt == 0) == expr->is_lazy) {
                pursue(self, wanted->next, at);
            } else {
                pursue_expr(self, expr->children.items[0],
                            expr->kind == PM_EXPR_OPTION ? wanted->next : wanted, at);
            }
        }
    }
}

static void climb(search *self, const goal *wanted, pm_token_index at) {
    const pm_expr *body = wanted->expr;
    PM_PUSH(self->pool, &self->nodes, (pm_node){body->production, wanted->first_node});
    for (uint32_t i = 0; i < body->children.count; i++) {
        const pm_expr *alternative = body->children.items[i];
        if (is_bound_operator(alternative) && alternative->binding >= wanted->number) {
            self->found.has_operators = true;
            pursue(self, &(goal){GOAL_REST, alternative, 1, 0, wanted}, at);
        }
    }
    pursue(self, wanted->next, at);
}

static void note_parse(search *self) {
    const uint32_t count = self->nodes.count;
    pm_tree *first = &self->found.first;
    if (self->found.count++ == 0) {
        *first = (pm_tree){pm_pool_copy(self->pool, self->nodes.items, count, sizeof(pm_node)),
                           count, count};
    } else if (first->count != count ||
               memcmp(first->nodes, self->nodes.items, count * sizeof(pm_node)) != 0) {
        self->found.other_trees++;
    }
}

static void pursue(search *self, const goal *wanted, pm_token_index at) {
    const uint32_t node_count = self->nodes.count;
    self->found.is_certain &= ++self->steps < MOST_STEPS && self->depth < MOST_DEPTH;
    if (!self->found.is_certain) {
        return;
    }
    self->depth++;
    if (wanted == NULL) {
        if (at + 1 == self->tokens->count) {
            note_parse(self);
        }
    } else if (wanted->kind == GOAL_EXPR) {
        match(self, wanted, at);
    } else if (wanted->kind == GOAL_OPERATORS) {
        climb(self, wanted, at);
    } else if (wanted->number == wanted->expr->children.count) {
        pursue(self, wanted->next, at);
    } else {
        pursue_expr(self, wanted->expr->children.items[wanted->number],
                    &(goal){GOAL_REST, wanted->expr, wanted->number + 1, 0, wanted->next}, at);
    }
    self->depth--;
    self->nodes.count = node_count;
}

ordered_parses ordered_search(pm_pool *pool, const pm_generator *generator,
                              const pm_tokens *tokens) {
    search self = {
        .pool = pool, .analysis = generator->analysis, .tokens = tokens, .found.is_certain = true};
    call(&self, generator->grammar->start, 0, NULL, 0);
    return self.found;
}
