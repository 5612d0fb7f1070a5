/* Deletable (nullable) nodes, First and Follow, directly on the EBNF tree. Deletability and
 * shortest derivations are least costs in an and/or graph. First and Follow are each the least
 * solution of a relation "includes" between nodes, closed in one pass over its strongly connected
 * components, as in DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead sets", 1982.
 * */
#include "grammar/analysis.h"

#include "grammar/least_cost.h"
#include "support/digraph.h"

static bool is_terminal_node(const pm_grammar *grammar, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && pm_grammar_is_terminal(grammar, expr->symbol);
}

/* The body that a nonterminal's node stands for; NULL for any other node. */
static const pm_expr *called_body(const pm_grammar *grammar, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL ? grammar->symbols.items[expr->symbol].body : NULL;
}

static bool may_be_skipped(const pm_expr *expr) {
    return expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION;
}

static pm_bitset find_scannable(pm_pool *pool, const pm_grammar *grammar) {
    const pm_bitset scannable = pm_bitset_new(pool, grammar->terminal_count);
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        for (const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i]; rule != NULL;
             rule = rule->if_stack_empty) {
            if (rule->terminal != PM_NO_SYMBOL && rule->error == NULL) {
                pm_bitset_add(scannable, rule->terminal);
            }
        }
    }
    pm_bitset_add(scannable, pm_grammar_eof(grammar));
    return scannable;
}

static pm_bitset find_reachable(pm_pool *pool, pm_pool *scratch, const pm_grammar *grammar) {
    const pm_bitset reachable = pm_bitset_new(pool, grammar->symbols.count);
    PM_VECTOR(const pm_expr *) pending = {0};
    pm_bitset_add(reachable, grammar->start);
    PM_PUSH(scratch, &pending, grammar->symbols.items[grammar->start].body);
    while (pending.count > 0) {
        const pm_expr *expr = pending.items[--pending.count];
        for (uint32_t i = 0; i < expr->children.count; i++) {
            PM_PUSH(scratch, &pending, expr->children.items[i]);
        }
        if (expr->kind == PM_EXPR_SYMBOL && !pm_bitset_has(reachable, expr->symbol)) {
            pm_bitset_add(reachable, expr->symbol);
            if (called_body(grammar, expr) != NULL) {
                PM_PUSH(scratch, &pending, called_body(grammar, expr));
            }
        }
    }
    return reachable;
}

static pm_cost_node *cost_graph(pm_pool *pool, const pm_grammar *grammar) {
    pm_cost_node *nodes = PM_NEW_ARRAY(pool, pm_cost_node, grammar->exprs.count);
    uint32_t *parts = PM_NEW_ARRAY(pool, uint32_t, grammar->exprs.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (called_body(grammar, expr) != NULL) {
            nodes[id] = (pm_cost_node){.parts = &called_body(grammar, expr)->id, .part_count = 1};
        } else if (!may_be_skipped(expr)) {
            nodes[id] =
                (pm_cost_node){expr->kind == PM_EXPR_CHOICE, 0, parts, expr->children.count};
            for (uint32_t i = 0; i < expr->children.count; i++) {
                *parts++ = expr->children.items[i]->id;
            }
        }
    }
    return nodes;
}

/* Solves the graph with each of the allowed terminals costing 1, and the others ruled out. */
static pm_least_costs costs_with(pm_pool *pool, const pm_grammar *grammar, pm_cost_node *nodes,
                                 pm_bitset allowed) {
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (is_terminal_node(grammar, expr)) {
            nodes[id].own_cost = pm_bitset_has(allowed, expr->symbol) ? 1 : PM_UNDERIVABLE;
        }
    }
    return pm_least_costs_of(pool, nodes, grammar->exprs.count);
}

static void find_derivations(pm_pool *pool, pm_pool *scratch, pm_analysis *self) {
    const pm_grammar *grammar = self->grammar;
    pm_cost_node *nodes = cost_graph(scratch, grammar);
    const pm_least_costs shortest = costs_with(pool, grammar, nodes, self->scannable);
    const pm_bitset all = pm_bitset_new(scratch, grammar->terminal_count);
    for (pm_symbol_id terminal = 0; terminal < grammar->terminal_count; terminal++) {
        pm_bitset_add(all, terminal);
    }
    const pm_least_costs any = costs_with(scratch, grammar, nodes, all);
    bool *deletable = PM_NEW_ARRAY(pool, bool, grammar->exprs.count);
    bool *terminalizable = PM_NEW_ARRAY(pool, bool, grammar->exprs.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        deletable[id] = any.cost[id] == 0;
        terminalizable[id] = any.cost[id] != PM_UNDERIVABLE;
    }
    self->shortest = shortest.cost;
    self->shortest_child = shortest.best_part;
    self->deletable = deletable;
    self->terminalizable = terminalizable;
}

/* First(x) includes First(y) for each y that x can begin with. */
static const pm_bitset *find_first(pm_pool *pool, pm_pool *scratch, const pm_analysis *self) {
    const pm_grammar *grammar = self->grammar;
    const pm_bitset *first =
        pm_bitset_new_array(pool, grammar->exprs.count, grammar->terminal_count);
    pm_index_list *begins_with = PM_NEW_ARRAY(scratch, pm_index_list, grammar->exprs.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (is_terminal_node(grammar, expr)) {
            pm_bitset_add(first[id], expr->symbol);
        } else if (called_body(grammar, expr) != NULL) {
            PM_PUSH(scratch, &begins_with[id], called_body(grammar, expr)->id);
        }
        for (uint32_t i = 0; i < expr->children.count; i++) {
            const pm_expr_id child = expr->children.items[i]->id;
            PM_PUSH(scratch, &begins_with[id], child);
            if (expr->kind == PM_EXPR_SEQUENCE && !self->deletable[child]) {
                break;
            }
        }
    }
    pm_digraph_close(scratch, begins_with, grammar->exprs.count, first);
    return first;
}

/* Follow(x) includes First of what comes next, and Follow(y) for each y that x can end. */
static const pm_bitset *find_follow(pm_pool *pool, pm_pool *scratch, const pm_analysis *self) {
    const pm_grammar *grammar = self->grammar;
    const pm_bitset *follow =
        pm_bitset_new_array(pool, grammar->exprs.count, grammar->terminal_count);
    pm_index_list *ends = PM_NEW_ARRAY(scratch, pm_index_list, grammar->exprs.count);
    pm_bitset_add(follow[grammar->symbols.items[grammar->start].body->id], pm_grammar_eof(grammar));
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (called_body(grammar, expr) != NULL &&
            pm_bitset_has(self->reachable, expr->production)) {
            PM_PUSH(scratch, &ends[called_body(grammar, expr)->id], id);
        }
        for (uint32_t i = 0; i < expr->children.count; i++) {
            const pm_expr_id child = expr->children.items[i]->id;
            if (expr->kind == PM_EXPR_SEQUENCE && i + 1 < expr->children.count) {
                const pm_expr_id next = expr->children.items[i + 1]->id;
                pm_bitset_unite(follow[child], self->first[next]);
                if (self->deletable[next]) {
                    PM_PUSH(scratch, &ends[child], next);
                }
                continue;
            }
            PM_PUSH(scratch, &ends[child], id);
            if (expr->kind == PM_EXPR_ITERATION) {
                pm_bitset_unite(follow[child], self->first[child]);
            }
        }
    }
    pm_digraph_close(scratch, ends, grammar->exprs.count, follow);
    return follow;
}

static bool begins_its_parent(const pm_expr *expr) {
    if (expr->parent->kind != PM_EXPR_SEQUENCE) {
        return true;
    }
    for (pm_expr *const *before = expr->parent->children.items; *before != expr; before++) {
        if ((*before)->kind != PM_EXPR_ACTION && (*before)->kind != PM_EXPR_SYNC) {
            return false;
        }
    }
    return true;
}

/* The sequence's symbols in front of `end` are all of the other one's. */
static bool is_continued_at(const pm_expr *shorter, const pm_expr *longer, const pm_expr *end) {
    pm_expr *const *at = longer->children.items;
    for (uint32_t i = 0; i < shorter->children.count; i++) {
        const pm_expr *element = shorter->children.items[i];
        if (element->kind == PM_EXPR_ACTION && i + 1 == shorter->children.count) {
            break;
        }
        if (*at == end || element->kind != PM_EXPR_SYMBOL || (*at++)->symbol != element->symbol) {
            return false;
        }
    }
    return shorter->kind == PM_EXPR_SEQUENCE && *at == end;
}

/* `"if" c s | "if" c s "else" s`, which is how BNF writes an option. */
static bool continues_an_alternative(const pm_expr *use) {
    const pm_expr *sequence = use->parent;
    const pm_expr *choice =
        sequence != NULL && sequence->kind == PM_EXPR_SEQUENCE ? sequence->parent : NULL;
    for (uint32_t i = 0;
         choice != NULL && choice->kind == PM_EXPR_CHOICE && i < choice->children.count; i++) {
        if (is_continued_at(choice->children.items[i], sequence, use)) {
            return true;
        }
    }
    return false;
}

/* A terminal that stands only here, at the head of something optional that it may also follow,
 * competes with nothing but an outer instance of the same construct. What that would have matched,
 * the inner one matches as well, so taking it at once loses no sentence. */
static bool dangles(const pm_analysis *self, const pm_expr *only_use) {
    if (continues_an_alternative(only_use)) {
        return pm_bitset_has(self->follow[only_use->parent->id], only_use->symbol);
    }
    for (const pm_expr *expr = only_use; expr->parent != NULL && begins_its_parent(expr);) {
        expr = expr->parent;
        if (self->deletable[expr->id]) {
            return pm_bitset_has(self->follow[expr->id], only_use->symbol);
        }
    }
    return false;
}

static pm_bitset find_greedy(pm_pool *pool, pm_pool *scratch, const pm_analysis *self) {
    const pm_grammar *grammar = self->grammar;
    uint32_t *use_count = PM_NEW_ARRAY(scratch, uint32_t, grammar->terminal_count);
    pm_expr_id *last_use = PM_NEW_ARRAY(scratch, pm_expr_id, grammar->terminal_count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (is_terminal_node(grammar, expr) && pm_bitset_has(self->reachable, expr->production)) {
            use_count[expr->symbol]++;
            last_use[expr->symbol] = id;
        }
    }
    const pm_bitset greedy = pm_bitset_new(pool, grammar->terminal_count);
    for (pm_symbol_id terminal = 0; terminal < grammar->terminal_count; terminal++) {
        if (grammar->symbols.items[terminal].greedy ||
            (use_count[terminal] == 1 && dangles(self, grammar->exprs.items[last_use[terminal]]))) {
            pm_bitset_add(greedy, terminal);
        }
    }
    return greedy;
}

const pm_analysis *pm_analyse(pm_pool *pool, const pm_grammar *grammar) {
    pm_analysis *self = PM_NEW(pool, pm_analysis);
    pm_pool *scratch = pm_pool_child(pool);
    self->grammar = grammar;
    self->scannable = find_scannable(pool, grammar);
    self->reachable = find_reachable(pool, scratch, grammar);
    find_derivations(pool, scratch, self);
    self->first = find_first(pool, scratch, self);
    self->follow = find_follow(pool, scratch, self);
    self->greedy = find_greedy(pool, scratch, self);
    pm_pool_delete(scratch);
    return self;
}
