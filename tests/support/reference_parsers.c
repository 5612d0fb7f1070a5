#include "tests/support/reference_parsers.h"

enum {
    MOST_TRIALS = 20000,
    MOST_NESTED_TRIALS = 2000
};

reference_parse parse_by_automaton(pm_pool *pool, const pm_lr_automaton *automaton,
                                   const pm_tokens *tokens) {
    typedef struct entry {
        pm_lr_state state;
        pm_node_index end;
    } entry;
    reference_parse result = {.is_known = true, .first_error = PM_NO_TOKEN};
    PM_VECTOR(entry) stack = {0};
    PM_PUSH(pool, &stack, (entry){0, 0});
    for (pm_token_index next = 0;;) {
        const pm_lr_node *states = automaton->states.items;
        pm_lr_action action =
            pm_lr_action_of(&states[stack.items[stack.count - 1].state], tokens->kinds[next]);
        if (action.operation == PM_LR_SHIFT) {
            PM_PUSH(pool, &result.tree, (pm_node){tokens->kinds[next], next});
            next++;
        } else if (action.operation == PM_LR_REDUCE) {
            const pm_rule *rule = &automaton->bnf->rules.items[action.target];
            stack.count -= rule->length;
            const entry below = stack.items[stack.count - 1];
            if (rule->left < automaton->bnf->named_symbol_count) {
                PM_PUSH(pool, &result.tree, (pm_node){rule->left, below.end});
            }
            const pm_lr_node *node = &states[below.state];
            action.target = node->transitions[pm_lr_find_transition(node, rule->left)].target;
        } else {
            result.first_error = action.operation == PM_LR_ACCEPT ? PM_NO_TOKEN : next;
            return result;
        }
        PM_PUSH(pool, &stack, (entry){action.target, result.tree.count});
    }
}

/* What is left to do: a node from one of its children on, or the end of a production. */
typedef struct task task;
struct task {
    const pm_expr *expr;
    uint32_t child;
    bool is_end;         /* then `expr` is the production's body */
    uint32_t least;      /* binding of the operators that the production may still take */
    pm_node_index first; /* of the production's subtree */
    const task *next;
};

typedef struct trial {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_tokens *tokens;
    uint32_t count;
    uint32_t depth;
    reference_parse result;
} trial;

static bool perform(trial *self, const task *todo, pm_token_index at);

static bool calls_own_rule(const pm_expr *alternative, uint32_t child) {
    return alternative->binding > 0 && child < alternative->children.count &&
           alternative->children.items[child]->symbol == alternative->production;
}

static bool perform_after_node(trial *self, pm_node node, const task *todo, pm_token_index at) {
    PM_PUSH(self->pool, &self->result.tree, node);
    if (perform(self, todo, at)) {
        return true;
    }
    self->result.tree.count--;
    return false;
}

static bool end_production(trial *self, const task *end, pm_token_index at) {
    const pm_node node = {end->expr->production, end->first};
    for (int is_binary = 1; is_binary >= 0; is_binary--) {
        for (uint32_t i = 0; i < end->expr->children.count; i++) {
            const pm_expr *way = end->expr->children.items[i];
            if (calls_own_rule(way, 0) && way->binding >= end->least &&
                calls_own_rule(way, way->children.count - 1) == is_binary &&
                perform_after_node(self, node, &(task){.expr = way, .child = 1, .next = end}, at)) {
                return true;
            }
        }
    }
    return perform_after_node(self, node, end->next, at);
}

static bool perform_symbol(trial *self, const task *todo, pm_token_index at) {
    const pm_expr *expr = todo->expr;
    if (pm_grammar_is_terminal(self->grammar, expr->symbol)) {
        return self->tokens->kinds[at] == expr->symbol &&
               perform_after_node(self, (pm_node){expr->symbol, at}, todo->next, at + 1);
    }
    const pm_expr *body = self->grammar->symbols.items[expr->symbol].body;
    const task end = {body, 0, true, todo->least, self->result.tree.count, todo->next};
    return perform(self, &(task){.expr = body, .next = &end}, at);
}

static bool perform_node(trial *self, const task *todo, pm_token_index at) {
    const pm_expr *expr = todo->expr;
    if (expr->kind == PM_EXPR_SYMBOL) {
        return perform_symbol(self, todo, at);
    }
    if (todo->child == expr->children.count) {
        return expr->kind != PM_EXPR_CHOICE && perform(self, todo->next, at);
    }
    const task rest = {.expr = expr, .child = todo->child + 1, .next = todo->next};
    task inner = {.expr = expr->children.items[todo->child], .next = todo->next};
    if (expr->kind == PM_EXPR_SEQUENCE) {
        if (rest.child == expr->children.count && calls_own_rule(expr, todo->child)) {
            inner.least = expr->binding + (calls_own_rule(expr, 0) && !expr->binds_right);
        }
        inner.next = &rest;
        return perform(self, &inner, at);
    }
    inner.next = expr->kind == PM_EXPR_ITERATION ? todo : todo->next;
    if (expr->is_lazy) {
        return perform(self, &rest, at) || perform(self, &inner, at);
    }
    return (!calls_own_rule(inner.expr, 0) && perform(self, &inner, at)) ||
           perform(self, &rest, at);
}

static bool perform(trial *self, const task *todo, pm_token_index at) {
    self->result.is_known &= self->count++ < MOST_TRIALS && self->depth < MOST_NESTED_TRIALS;
    self->result.first_error = PM_MAX(self->result.first_error, at);
    if (todo == NULL || !self->result.is_known) {
        return at + 1 == self->tokens->count;
    }
    self->depth++;
    const bool is_done =
        todo->is_end ? end_production(self, todo, at) : perform_node(self, todo, at);
    self->depth--;
    return is_done;
}

reference_parse parse_in_order(pm_pool *pool, const pm_grammar *grammar, const pm_tokens *tokens) {
    trial self = {.pool = pool, .grammar = grammar, .tokens = tokens, .result.is_known = true};
    const pm_expr start = {.kind = PM_EXPR_SYMBOL, .symbol = grammar->start};
    if (perform(&self, &(task){.expr = &start}, 0)) {
        self.result.first_error = PM_NO_TOKEN;
    }
    return self.result;
}
