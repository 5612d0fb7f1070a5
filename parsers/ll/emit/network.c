/* Each symbol, check and decision is a state for each level. Sequences and the jumps to
 * continuations need none. A fork's edges carry the tokens that select them in the parser too, so
 * that prediction and parser go the same ways. */
#include "ll/emit/network.h"

#include "emit/c_writer.h"
#include "ll/level_decisions.h"
#include "runtime/ll/ll_network.h"
#include "support/limits.h"

enum {
    RETURN_STATE = 0,
    ITEMS_IN_A_LINE = 5
};

typedef struct builder {
    pm_pool *pool;
    const pm_ll_work *work;
    uint32_t *firsts; /* per node; RETURN_STATE if it has no states */
    PM_VECTOR(pm_ll_state) states;
    PM_VECTOR(pm_ll_edge) edges;
    pm_interner sets;
} builder;

static bool is_jump(const builder *self, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && pm_ll_is_continuation(self->work, expr->symbol);
}

static bool has_states(const builder *self, const pm_expr *expr) {
    if (expr->kind == PM_EXPR_ACTION) {
        return self->work->notes[expr->id].refused != NULL;
    }
    return pm_is_decision(expr) || (expr->kind == PM_EXPR_SYMBOL && !is_jump(self, expr));
}

/* The first state from the node's start on, or from its end on. */
static pm_ll_state_id state_from(const builder *self, const pm_expr *expr, bool is_behind,
                                 pm_ll_level level) {
    for (;;) {
        if (!is_behind && self->firsts[expr->id] != RETURN_STATE) {
            return self->firsts[expr->id] + level;
        }
        if (!is_behind && is_jump(self, expr)) {
            expr = pm_ll_body(self->work, expr->symbol);
        } else if (!is_behind && expr->children.count > 0) {
            expr = expr->children.items[0];
        } else if (self->work->successors[expr->id] != NULL) {
            expr = self->work->successors[expr->id];
            is_behind = false;
        } else if (expr->parent == NULL) {
            return RETURN_STATE;
        } else {
            expr = expr->parent;
            is_behind = expr->kind != PM_EXPR_ITERATION;
        }
    }
}

static pm_ll_set_id set_id(builder *self, pm_bitset tokens) {
    if (pm_bitset_count(tokens) == 1) {
        return pm_bitset_next(tokens, 0);
    }
    return self->work->grammar->terminal_count +
           pm_interner_add(&self->sets, tokens.words, tokens.word_count * sizeof(uint64_t));
}

static bool is_contested(const pm_decision *decision, pm_bitset tokens) {
    for (uint32_t i = 0; i < decision->cases.count; i++) {
        if (pm_bitset_overlaps(decision->cases.items[i].tokens, tokens)) {
            return true;
        }
    }
    return false;
}

/* Alternatives that are one token, and the only ones for it, share an edge: there may be hundreds.
 */
static pm_ll_state make_fork(builder *self, const pm_expr *expr, pm_ll_level level) {
    const pm_decision *decision = self->work->decisions->of[expr->id];
    const pm_ll_state_id behind = state_from(self, expr, true, level);
    const pm_bitset lone = pm_bitset_new(self->pool, self->work->grammar->terminal_count);
    const uint32_t first_edge = self->edges.count;
    for (uint32_t rank = 0; rank < pm_branch_count(expr); rank++) {
        const pm_branch branch = pm_branch_of_rank(expr, rank);
        const pm_bitset tokens = pm_decision_selecting(decision, level, branch);
        const pm_expr *way = pm_branch_expr(expr, branch);
        if (way != NULL && expr->kind == PM_EXPR_CHOICE &&
            pm_ll_is_terminal(self->work, pm_ll_unwrapped(way)) &&
            !is_contested(decision, tokens)) {
            pm_bitset_unite(lone, tokens);
        } else if (!pm_ll_is_empty(tokens)) {
            PM_PUSH(self->pool, &self->edges,
                    (pm_ll_edge){set_id(self, tokens),
                                 way != NULL ? state_from(self, way, false, level) : behind,
                                 branch});
        }
    }
    if (!pm_ll_is_empty(lone)) {
        PM_PUSH(self->pool, &self->edges, (pm_ll_edge){set_id(self, lone), self->states.count, 0});
        PM_PUSH(self->pool, &self->states, (pm_ll_state){PM_LL_TAKE, set_id(self, lone), behind});
    }
    return (pm_ll_state){PM_LL_FORK, first_edge, self->edges.count};
}

static pm_ll_state make_state(builder *self, const pm_expr *expr, pm_ll_level level) {
    const pm_ll_work *work = self->work;
    if (pm_is_decision(expr)) {
        return make_fork(self, expr, level);
    }
    const pm_ll_state_id next = state_from(self, expr, true, level);
    if (pm_ll_is_call(work, expr)) {
        const pm_ll_state_id entry = state_from(self, pm_ll_body(work, expr->symbol), false,
                                                pm_ll_callee_level(work, expr, level));
        return (pm_ll_state){PM_LL_CALL, entry, next};
    }
    const pm_bitset *refused = work->notes[expr->id].refused;
    if (refused == NULL) {
        return (pm_ll_state){PM_LL_TAKE, expr->symbol, next};
    }
    const pm_bitset open = pm_bitset_new(self->pool, work->grammar->terminal_count);
    for (pm_symbol_id token = 0; token < work->grammar->terminal_count; token++) {
        if (expr->kind == PM_EXPR_ACTION || token == expr->symbol) {
            pm_bitset_add(open, token);
        }
    }
    pm_bitset_subtract(open, refused[level]);
    return (pm_ll_state){expr->kind == PM_EXPR_ACTION ? PM_LL_CHECK : PM_LL_TAKE,
                         set_id(self, open), next};
}

static void make_states(builder *self) {
    const pm_grammar *grammar = self->work->grammar;
    PM_PUSH(self->pool, &self->states, (pm_ll_state){PM_LL_RETURN, 0, 0});
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (!pm_ll_is_reached(self->work, expr) || !has_states(self, expr)) {
            continue;
        }
        self->firsts[id] = self->states.count;
        for (uint32_t i = pm_ll_level_count(self->work, expr->production); i > 0; i--) {
            PM_PUSH(self->pool, &self->states, (pm_ll_state){0});
        }
    }
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        const uint32_t level_count = pm_ll_level_count(self->work, expr->production);
        for (pm_ll_level level = 0; self->firsts[id] != RETURN_STATE && level < level_count;
             level++) {
            const pm_ll_state made = make_state(self, expr, level);
            self->states.items[self->firsts[id] + level] = made;
        }
    }
}

static pm_bitset find_predicting(const builder *self) {
    const pm_ll_work *work = self->work;
    const pm_bitset predicting = pm_bitset_new(work->pool, work->grammar->symbols.count);
    pm_index_list pending = {0};
    for (pm_expr_id id = 0; id < work->grammar->exprs.count; id++) {
        const pm_decision *decision = work->decisions->of[id];
        for (uint32_t i = 0; decision != NULL && i < decision->cases.count; i++) {
            if (decision->cases.items[i].means == PM_MEANS_PREDICTION) {
                PM_PUSH(self->pool, &pending, decision->expr->production);
            }
        }
    }
    while (pending.count > 0) {
        const pm_symbol_id production = pending.items[--pending.count];
        for (uint32_t i = 0;
             !pm_bitset_has(predicting, production) && i < work->uses[production].count; i++) {
            PM_PUSH(self->pool, &pending, work->uses[production].items[i]->production);
        }
        pm_bitset_add(predicting, production);
    }
    return predicting;
}

static const char *gap_before(uint32_t index, uint32_t in_a_line) {
    return index % in_a_line == 0 ? "\n    " : " ";
}

static size_t write_tables(const builder *self, pm_text *out) {
    pm_c_add_comment(out, 0, "The grammar once more, for the decisions that need prediction.");
    pm_text_add(out, "static const pm_ll_state network_states[] = {");
    for (uint32_t i = 0; i < self->states.count; i++) {
        const pm_ll_state state = self->states.items[i];
        pm_text_format(out, "%s{%u, %u, %u},", gap_before(i, ITEMS_IN_A_LINE), state.kind,
                       state.operand, state.next);
    }
    pm_text_add(out, "\n};\nstatic const pm_ll_edge network_edges[] = {");
    for (uint32_t i = 0; i < self->edges.count; i++) {
        const pm_ll_edge edge = self->edges.items[i];
        pm_text_format(out, "%s{%u, %u, %u},", gap_before(i, ITEMS_IN_A_LINE), edge.tokens,
                       edge.target, edge.branch);
    }
    pm_text_add(out, "\n};\nstatic const uint64_t network_sets[] = {");
    const uint32_t word_count = (self->work->grammar->terminal_count + 63) / 64;
    const uint32_t all_words = self->sets.keys.count * word_count;
    for (uint32_t i = 0; i < all_words; i++) {
        const uint64_t *words = self->sets.keys.items[i / word_count].bytes;
        pm_text_format(out, "%s0x%llxU,", gap_before(i, 4),
                       (unsigned long long)words[i % word_count]);
    }
    pm_text_format(
        out,
        "%s\n};\nstatic const pm_ll_network network = {\n"
        "    network_states, network_edges, network_sets, PM_TERMINAL_COUNT, %d, %d};\n\n",
        all_words == 0 ? "0" : "", PM_MAX_PREDICTION_STEPS, PM_MAX_PREDICTION_STEPS_PER_TOKEN);
    return self->states.count * sizeof(pm_ll_state) + self->edges.count * sizeof(pm_ll_edge) +
           all_words * sizeof(uint64_t);
}

const pm_network *pm_network_write(const pm_ll_work *work, pm_text *out) {
    pm_pool *pool = pm_pool_child(work->pool);
    builder self = {.pool = pool,
                    .work = work,
                    .firsts = PM_NEW_ARRAY(work->pool, uint32_t, work->grammar->exprs.count),
                    .sets = {.pool = pool}};
    make_states(&self);
    pm_network *network = PM_NEW(work->pool, pm_network);
    *network = (pm_network){self.firsts, find_predicting(&self), write_tables(&self, out)};
    pm_pool_delete(pool);
    return network;
}
