/* The usual equations for First and Follow, where being deletable is a set of next tokens in place
 * of a truth value. Their intersections rule out the linear algorithm of support/digraph.h, so they
 * are solved by iteration, with a list of the productions to look at again. */
#include "ll/level_sets.h"

typedef struct solver {
    pm_pool *pool;
    const pm_ll_work *work;
    pm_node_sets **sets;
    pm_bitset all;
    pm_bitset running; /* work space */
    pm_index_list pending;
    pm_bitset is_pending;
} solver;

static bool unite_common(pm_bitset self, pm_bitset one, pm_bitset other) {
    uint64_t added = 0;
    for (uint32_t i = 0; i < self.word_count; i++) {
        added |= one.words[i] & other.words[i] & ~self.words[i];
        self.words[i] |= one.words[i] & other.words[i];
    }
    return added != 0;
}

static void revisit(solver *self, pm_symbol_id production) {
    if (!pm_bitset_has(self->is_pending, production)) {
        pm_bitset_add(self->is_pending, production);
        PM_PUSH(self->pool, &self->pending, production);
    }
}

static const pm_node_sets *callee_sets(const solver *self, const pm_expr *call, pm_ll_level level) {
    const pm_expr *body = pm_ll_body(self->work, call->symbol);
    return &self->sets[body->id][pm_ll_callee_level(self->work, call, level)];
}

/* True if the node's sets grew. */
static bool find_first(solver *self, const pm_expr *expr, pm_ll_level level) {
    const pm_ll_work *work = self->work;
    for (uint32_t i = 0; i < expr->children.count; i++) {
        find_first(self, expr->children.items[i], level);
    }
    const pm_node_sets *own = &self->sets[expr->id][level];
    const pm_bitset open = self->running;
    pm_bitset_unite(open, self->all);
    if (work->notes[expr->id].refused != NULL) {
        pm_bitset_subtract(open, work->notes[expr->id].refused[level]);
    }
    bool grew = false;
    if (pm_ll_is_terminal(work, expr)) {
        grew = pm_bitset_has(open, expr->symbol) && !pm_bitset_has(own->first, expr->symbol);
        if (grew) {
            pm_bitset_add(own->first, expr->symbol);
        }
        return grew;
    }
    if (pm_ll_is_call(work, expr)) {
        const pm_node_sets *callee = callee_sets(self, expr, level);
        grew = unite_common(own->first, callee->first, open);
        pm_bitset_intersect(open, callee->passing);
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        const pm_node_sets *child = &self->sets[expr->children.items[i]->id][level];
        grew |= unite_common(own->first, child->first, open);
        if (expr->kind == PM_EXPR_SEQUENCE) {
            pm_bitset_intersect(open, child->passing);
        } else if (expr->kind == PM_EXPR_CHOICE) {
            grew |= unite_common(own->passing, child->passing, open);
        }
    }
    return (expr->kind != PM_EXPR_CHOICE && pm_bitset_unite(own->passing, open)) || grew;
}

static void find_follow(solver *self, const pm_expr *expr, pm_ll_level level) {
    const pm_node_sets *own = &self->sets[expr->id][level];
    if (pm_ll_is_call(self->work, expr) &&
        pm_bitset_unite(callee_sets(self, expr, level)->follow, own->follow)) {
        revisit(self, expr->symbol);
    }
    for (uint32_t i = expr->children.count; i-- > 0;) {
        const pm_expr *child = expr->children.items[i];
        const pm_bitset follow = self->sets[child->id][level].follow;
        const pm_expr *successor = self->work->successors[child->id];
        if (successor != NULL) {
            const pm_node_sets *next = &self->sets[successor->id][level];
            pm_bitset_unite(follow, next->first);
            unite_common(follow, next->passing, next->follow);
        } else {
            pm_bitset_unite(follow, own->follow);
        }
        if (expr->kind == PM_EXPR_ITERATION) {
            pm_bitset_unite(follow, own->first);
        }
        find_follow(self, child, level);
    }
}

static void solve(solver *self, bool is_follow) {
    const pm_ll_work *work = self->work;
    const pm_grammar *grammar = work->grammar;
    self->pending.count = 0;
    for (uint32_t i = 0; i < grammar->symbols.count - grammar->terminal_count; i++) {
        /* Callers tend to stand in front of their callees. */
        revisit(self, is_follow ? grammar->terminal_count + i : grammar->symbols.count - 1 - i);
    }
    for (uint32_t next = 0; next < self->pending.count; next++) {
        const pm_symbol_id production = self->pending.items[next];
        pm_bitset_remove(self->is_pending, production);
        bool grew = false;
        for (pm_ll_level level = 0; level < pm_ll_level_count(work, production); level++) {
            if (is_follow) {
                find_follow(self, pm_ll_body(work, production), level);
            } else {
                grew |= find_first(self, pm_ll_body(work, production), level);
            }
        }
        for (uint32_t i = 0; grew && i < work->uses[production].count; i++) {
            revisit(self, work->uses[production].items[i]->production);
        }
    }
}

const pm_node_sets *const *pm_level_sets(pm_pool *pool, const pm_ll_work *work) {
    const pm_grammar *grammar = work->grammar;
    solver self = {.pool = pool,
                   .work = work,
                   .sets = PM_NEW_ARRAY(pool, pm_node_sets *, grammar->exprs.count),
                   .all = pm_bitset_new(pool, grammar->terminal_count),
                   .running = pm_bitset_new(pool, grammar->terminal_count),
                   .is_pending = pm_bitset_new(pool, grammar->symbols.count)};
    for (pm_symbol_id token = 0; token < grammar->terminal_count; token++) {
        pm_bitset_add(self.all, token);
    }
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const uint32_t count = pm_ll_level_count(work, grammar->exprs.items[id]->production);
        const pm_bitset *sets = pm_bitset_new_array(pool, 3 * count, grammar->terminal_count);
        self.sets[id] = PM_NEW_ARRAY(pool, pm_node_sets, count);
        for (pm_ll_level level = 0; level < count; level++, sets += 3) {
            self.sets[id][level] = (pm_node_sets){sets[0], sets[1], sets[2]};
        }
    }
    solve(&self, false);
    pm_bitset_add(self.sets[pm_ll_body(work, grammar->start)->id][work->start_level].follow,
                  pm_grammar_eof(grammar));
    solve(&self, true);
    return (const pm_node_sets *const *)self.sets;
}
