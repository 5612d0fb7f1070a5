/* Finds the least that each decision needs. At each level, a token selects the branches that can
 * take it, and those that can leave it to what follows. Where that is several, a few more tokens
 * may tell them apart (lookahead.c); otherwise the parser predicts the branch as it runs.
 *
 * Fixed lookahead knows neither callers nor refusals. On valid input that does no harm, but on
 * invalid input it may choose a branch that fails before another would have. With two tokens the
 * parser can make up for that, since it knows that some branch takes the first. More are used only
 * where it cannot happen. */
#include "ll/level_decisions.h"

#include "ll/level_sets.h"
#include "ll/recursion.h"

#include <assert.h>

/* Generated code must stay quick to compile, and prediction needs none. */
enum {
    MOST_EDGES_FOR_A_TOKEN = 100,
    MOST_EDGES = 10000
};

typedef struct decider {
    pm_ll_work *work;
    pm_decisions *all;
    const pm_node_sets *const *sets;
    pm_prefix_search search;
    bool refuses_tokens;
    bool *must_take; /* per node: see mark_empty_rounds */
    uint32_t edge_count;
    /* For the decision at hand. */
    pm_pool *scratch;
    pm_decision *decision;
    uint32_t level_count;
    pm_interner hopeless; /* lists of rivals that lookahead has failed on */
    pm_interner case_keys;
} decider;

/* A round of an iteration that reads nothing could be repeated for ever. So where a body can be
 * empty, the decisions on its empty ways take the token if they can. */
static void mark_empty_rounds(const decider *self, const pm_expr *body) {
    pm_ll_expr_list pending = {0};
    PM_PUSH(self->search.pool, &pending, body);
    while (pending.count > 0) {
        const pm_expr *expr = pending.items[--pending.count];
        if (!self->work->analysis->deletable[expr->id] || self->must_take[expr->id]) {
            continue;
        }
        self->must_take[expr->id] = true;
        if (pm_ll_is_call(self->work, expr)) {
            PM_PUSH(self->search.pool, &pending, pm_ll_body(self->work, expr->symbol));
        }
        PM_APPEND(self->search.pool, &pending, expr->children);
    }
}

static bool takes(const decider *self, pm_ll_level level, pm_branch branch, pm_symbol_id token) {
    const pm_expr *expr = pm_branch_expr(self->decision->expr, branch);
    return expr != NULL && pm_bitset_has(self->sets[expr->id][level].first, token);
}

/* Branches that leave the token all go on from the same place, so only the first of them counts. */
static void select_at_level(const decider *self, pm_ll_level level) {
    const pm_ll_work *work = self->work;
    pm_decision *decision = self->decision;
    const pm_expr *expr = decision->expr;
    const pm_node_sets *own = &self->sets[expr->id][level];
    const pm_bitset leavable = pm_bitset_copy(self->scratch, own->follow);
    const pm_bitset greedy = pm_bitset_copy(self->scratch, work->analysis->greedy);
    pm_bitset_intersect(greedy, own->first);
    const bool is_ordered = work->grammar->notation == PM_NOTATION_ANTLR;
    if (!is_ordered) {
        pm_bitset_subtract(leavable, greedy);
    }
    if (self->must_take[expr->id] && pm_bitset_overlaps(leavable, own->first)) {
        pm_bitset_subtract(leavable, own->first);
        decision->means = PM_MEANS_ORDER;
    }
    for (uint32_t rank = 0; rank < pm_branch_count(expr); rank++) {
        const pm_branch branch = pm_branch_of_rank(expr, rank);
        const pm_bitset selecting = pm_decision_selecting(decision, level, branch);
        const pm_expr *way = pm_branch_expr(expr, branch);
        if (way == NULL || expr->kind != PM_EXPR_ITERATION) {
            pm_bitset_unite(selecting, leavable);
        }
        if (way != NULL) {
            pm_bitset_intersect(selecting, self->sets[way->id][level].passing);
        }
        pm_bitset_subtract(leavable, selecting);
        if (way != NULL) {
            const pm_bitset taken = pm_bitset_copy(self->scratch, self->sets[way->id][level].first);
            pm_bitset_unite(selecting, taken);
            pm_bitset_intersect(taken, greedy);
            pm_bitset_subtract(leavable, taken);
        }
    }
    decision->is_narrowed |= !pm_ll_is_subset(work->analysis->first[expr->id], own->first);
}

static pm_index_list rivals_at(const decider *self, pm_ll_level level, pm_symbol_id token) {
    pm_index_list rivals = {0};
    for (pm_branch branch = 0; branch < pm_branch_count(self->decision->expr); branch++) {
        if (pm_bitset_has(pm_decision_selecting(self->decision, level, branch), token)) {
            PM_PUSH(self->scratch, &rivals, branch);
        }
    }
    return rivals;
}

/* Stops counting past the limit. */
static uint32_t count_edges(const decider *self, pm_lookahead_id id) {
    const pm_lookahead_node *node = pm_lookahead_node_at(&self->all->lookahead_nodes, id);
    uint32_t count = node->edge_count;
    for (uint32_t i = 0; i < node->edge_count && count <= MOST_EDGES_FOR_A_TOKEN; i++) {
        count += node->edges[i].is_final ? 0 : count_edges(self, node->edges[i].target);
    }
    return count;
}

static bool try_lookahead(decider *self, const pm_index_list *rivals, pm_symbol_id token,
                          pm_lookahead_id *root) {
    const pm_expr *expr = self->decision->expr;
    const size_t key_size = rivals->count * sizeof *rivals->items;
    if (pm_prefix_search_is_spent(&self->search) || self->edge_count > MOST_EDGES ||
        pm_bitset_has(pm_ll_left_recursions(self->work)->productions, expr->production) ||
        pm_interner_find(&self->hopeless, rivals->items, key_size) != PM_NOT_INTERNED) {
        return false;
    }
    pm_pool *scratch = pm_pool_child(self->search.pool);
    const pm_rival_list starts = pm_rivals_at(&self->search, scratch, expr, rivals);
    const uint32_t known = self->all->lookahead_nodes.keys.count;
    const pm_lookahead found =
        pm_lookahead_build(&self->search, &self->all->lookahead_nodes, &starts, token,
                           self->refuses_tokens ? 2 : PM_MAX_LOOKAHEAD);
    pm_pool_delete(scratch);
    if (found.outcome != PM_LOOKAHEAD_DECIDES ||
        (found.shared.length > 1 && found.depends_on_context) ||
        count_edges(self, found.root) > MOST_EDGES_FOR_A_TOKEN) {
        pm_interner_add(&self->hopeless, rivals->items, key_size);
        return false;
    }
    self->edge_count += found.root >= known ? count_edges(self, found.root) : 0;
    self->all->k = PM_MAX(self->all->k, found.shared.length + 1);
    *root = found.root;
    return true;
}

/* Lookahead must serve all contested levels, so these must agree on the rivals and on a taker. */
static void settle_contest(decider *self, pm_symbol_id token, pm_decision_case *found) {
    pm_index_list rivals = {0};
    pm_branch taker = PM_NO_BRANCH;
    bool are_levels_alike = true;
    bool may_leave = false;
    for (pm_ll_level level = 0; level < self->level_count; level++) {
        if (found->outcomes[level] != PM_CONTESTED) {
            continue;
        }
        const pm_index_list own = rivals_at(self, level, token);
        rivals = rivals.count == 0 ? own : rivals;
        for (uint32_t i = 0; i < own.count; i++) {
            are_levels_alike &= own.count == rivals.count && own.items[i] == rivals.items[i];
            const bool is_taker = takes(self, level, own.items[i], token);
            may_leave |= !is_taker;
            taker = is_taker && taker == PM_NO_BRANCH ? own.items[i] : taker;
        }
        assert(taker != PM_NO_BRANCH);
        are_levels_alike &= takes(self, level, taker, token);
    }
    if (rivals.count == 0) {
        found->means = PM_MEANS_PRECEDENCE;
    } else if (are_levels_alike && try_lookahead(self, &rivals, token, &found->root)) {
        found->means = PM_MEANS_LOOKAHEAD;
        found->taker = may_leave ? taker : PM_NO_BRANCH;
    } else {
        found->means = PM_MEANS_PREDICTION;
    }
}

static void add_case(decider *self, pm_symbol_id token, const pm_branch *outcomes) {
    pm_decision *decision = self->decision;
    pm_pool *pool = self->work->pool;
    pm_decision_case found = {.outcomes = outcomes, .taker = PM_NO_BRANCH};
    settle_contest(self, token, &found);
    pm_index_list key = {0};
    PM_PUSH(self->scratch, &key, found.means);
    PM_PUSH(self->scratch, &key, found.root);
    PM_PUSH(self->scratch, &key, found.taker);
    for (pm_ll_level level = 0; level < self->level_count; level++) {
        PM_PUSH(self->scratch, &key, outcomes[level]);
    }
    const uint32_t index =
        pm_interner_add(&self->case_keys, key.items, key.count * sizeof *key.items);
    if (index == decision->cases.count) {
        found.tokens = pm_ll_new_set(self->work);
        found.outcomes = pm_pool_copy(pool, outcomes, self->level_count, sizeof *outcomes);
        PM_PUSH(pool, &decision->cases, found);
    }
    pm_bitset_add(decision->cases.items[index].tokens, token);
    decision->means = PM_MAX(decision->means, found.means);
    decision->has_chooser = true;
}

/* Gives each token to the branch that it always selects, or else to a case. */
static void sort_tokens(decider *self) {
    pm_decision *decision = self->decision;
    const uint32_t terminal_count = self->work->grammar->terminal_count;
    const uint32_t level_count = self->level_count;
    pm_branch *outcomes =
        PM_NEW_ARRAY(self->scratch, pm_branch, (size_t)terminal_count * level_count);
    memset(outcomes, 0xFF, sizeof *outcomes * terminal_count * level_count);
    const pm_bitset used = pm_bitset_new(self->scratch, terminal_count);
    for (pm_ll_level level = 0; level < level_count; level++) {
        for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
            const pm_bitset selecting = pm_decision_selecting(decision, level, branch);
            pm_bitset_unite(used, selecting);
            PM_FOR_EACH_BIT(token, selecting) {
                pm_branch *outcome = &outcomes[(size_t)token * level_count + level];
                *outcome = *outcome == PM_NO_BRANCH ? branch : PM_CONTESTED;
            }
        }
    }
    PM_FOR_EACH_BIT(token, used) {
        pm_branch *own = &outcomes[(size_t)token * level_count];
        bool is_plain = true;
        for (pm_ll_level level = 0; level < level_count; level++) {
            own[level] = own[level] == PM_NO_BRANCH ? decision->empty : own[level];
            is_plain &= own[level] == own[0] && own[level] != PM_CONTESTED;
        }
        if (is_plain) {
            pm_bitset_add(decision->tokens[own[0]], token);
        } else {
            add_case(self, token, own);
        }
    }
}

/* Notes a conflict that refusals or the rules above have settled, and what a plain `switch` or
 * chain of tests on the branches' First cannot do. */
static void compare_with_first_and_follow(const decider *self) {
    const pm_analysis *analysis = self->work->analysis;
    pm_decision *decision = self->decision;
    const pm_expr *expr = decision->expr;
    const pm_bitset seen = pm_bitset_new(self->scratch, self->work->grammar->terminal_count);
    const pm_bitset contested = pm_bitset_copy(self->scratch, seen);
    for (pm_branch branch = 0; branch < pm_branch_count(expr); branch++) {
        pm_note_contested(seen, contested, pm_branch_predicted(self->work, expr, branch));
        if (expr->kind == PM_EXPR_CHOICE && branch != decision->empty) {
            const pm_bitset tokens = decision->tokens[branch];
            decision->has_chooser |=
                !pm_ll_is_subset(tokens, analysis->first[expr->children.items[branch]->id]) ||
                pm_bitset_count(tokens) > PM_MOST_CASE_LABELS;
        }
    }
    if (!pm_ll_is_empty(contested)) {
        decision->means = PM_MAX(decision->means, PM_MEANS_PRECEDENCE);
    }
}

static pm_decision *decide(decider *self, const pm_expr *expr) {
    const pm_ll_work *work = self->work;
    const uint32_t terminal_count = work->grammar->terminal_count;
    pm_decision *decision = self->decision = PM_NEW(work->pool, pm_decision);
    self->scratch = pm_pool_child(self->search.pool);
    self->hopeless = self->case_keys = (pm_interner){.pool = self->scratch};
    self->level_count = pm_ll_level_count(work, expr->production);
    decision->expr = expr;
    /* The shortest alternative leads through no cycle, so a parser that has lost its way ends. */
    decision->empty = expr->kind != PM_EXPR_CHOICE ? PM_SKIP
                      : work->analysis->deletable[expr->id]
                          ? work->analysis->shortest_child[expr->id]
                          : PM_NO_BRANCH;
    decision->tokens = pm_bitset_new_array(work->pool, pm_branch_count(expr), terminal_count);
    decision->selecting =
        pm_bitset_new_array(work->pool, pm_branch_count(expr) * self->level_count, terminal_count);
    for (pm_ll_level level = 0; level < self->level_count; level++) {
        select_at_level(self, level);
    }
    sort_tokens(self);
    compare_with_first_and_follow(self);
    pm_pool_delete(self->scratch);
    return decision;
}

void pm_ll_decide_levels(pm_ll_work *work, bool follows_automaton, bool refuses_tokens) {
    const pm_grammar *grammar = work->grammar;
    pm_pool *pool = pm_pool_child(work->pool);
    pm_decisions *all = PM_NEW(work->pool, pm_decisions);
    all->of = PM_NEW_ARRAY(work->pool, const pm_decision *, grammar->exprs.count);
    all->lookahead_nodes.pool = work->pool;
    all->k = 1;
    decider self = {.work = work,
                    .all = all,
                    .sets = pm_level_sets(pool, work),
                    .search = pm_prefix_search_new(work, pool),
                    .refuses_tokens = refuses_tokens,
                    .must_take = PM_NEW_ARRAY(pool, bool, grammar->exprs.count)};
    for (pm_expr_id id = 0; id < grammar->exprs.count && !follows_automaton; id++) {
        if (grammar->exprs.items[id]->kind == PM_EXPR_ITERATION) {
            mark_empty_rounds(&self, grammar->exprs.items[id]->children.items[0]);
        }
    }
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (pm_is_decision(expr) && pm_ll_is_reached(work, expr)) {
            all->of[id] = decide(&self, expr);
        }
    }
    work->starters = pm_bitset_copy(
        work->pool, self.sets[pm_ll_body(work, grammar->start)->id][work->start_level].first);
    pm_pool_delete(pool);
    work->decisions = all;
}
