/* Which productions' functions the compiler is told to inline. Left alone it counts the cold error
 * paths too, and so treats a parser with recovery worse than the same one without. */
#include "ll/emit/descent.h"

enum {
    MOST_COPIED_NODES = 48, /* of a production with several callers, and of what it inlines */
    MOST_MOVED_NODES = 250, /* likewise, with one caller */
    MOST_NESTED = 16,
    MOST_SEARCHES = 64
};

typedef struct candidate {
    pm_index_list callees;
    uint32_t callers;
    uint32_t nodes;
    bool is_weighed;
} candidate;

static void weigh(candidate *all, pm_symbol_id production, pm_bitset kept, uint32_t depth,
                  pm_bitset inlined) {
    candidate *self = &all[production];
    if (self->is_weighed) {
        return;
    }
    self->is_weighed = true;
    if (depth == MOST_NESTED || pm_bitset_has(kept, production)) {
        return;
    }
    for (uint32_t i = 0; i < self->callees.count; i++) {
        const pm_symbol_id callee = self->callees.items[i];
        weigh(all, callee, kept, depth + 1, inlined);
        self->nodes += pm_bitset_has(inlined, callee) ? all[callee].nodes : 0;
    }
    if (self->nodes <= (self->callers == 1 ? MOST_MOVED_NODES : MOST_COPIED_NODES)) {
        pm_bitset_add(inlined, production);
    }
}

/* Most often that is `item {separator item}`, which is written with one call. */
static bool repeats_item(pm_index_list callees, pm_symbol_id callee) {
    return (callees.count > 0 && callees.items[callees.count - 1] == callee) ||
           (callees.count > 1 && callees.items[callees.count - 2] == callee);
}

static bool calls_itself(pm_pool *pool, const candidate *all, uint32_t symbol_count,
                         pm_symbol_id production, pm_bitset barriers) {
    const pm_bitset seen = pm_bitset_new(pool, symbol_count);
    pm_index_list queue = {0};
    PM_PUSH(pool, &queue, production);
    for (uint32_t i = 0; i < queue.count; i++) {
        const pm_index_list callees = all[queue.items[i]].callees;
        for (uint32_t j = 0; j < callees.count; j++) {
            if (callees.items[j] == production) {
                return true;
            }
            if (!pm_bitset_has(seen, callees.items[j]) &&
                !pm_bitset_has(barriers, callees.items[j])) {
                pm_bitset_add(seen, callees.items[j]);
                PM_PUSH(pool, &queue, callees.items[j]);
            }
        }
    }
    return false;
}

/* Every cycle needs a function that stays one, but often fewer than the heads will do. */
static pm_bitset choose_kept(const pm_ll_work *work, const candidate *all, pm_bitset cycle_heads) {
    const pm_bitset kept = pm_bitset_copy(work->pool, cycle_heads);
    uint32_t searches = 0;
    PM_FOR_EACH_BIT(head, cycle_heads) {
        if (all[head].nodes <= MOST_COPIED_NODES && searches++ < MOST_SEARCHES &&
            !calls_itself(work->pool, all, work->grammar->symbols.count, head, kept)) {
            pm_bitset_remove(kept, head);
        }
    }
    return kept;
}

pm_bitset pm_descent_choose_inlined(const pm_ll_work *work, pm_bitset cycle_heads) {
    const pm_grammar *grammar = work->grammar;
    candidate *all = PM_NEW_ARRAY(work->pool, candidate, grammar->symbols.count);
    for (uint32_t i = 0; i < grammar->exprs.count; i++) {
        const pm_expr *expr = grammar->exprs.items[i];
        const pm_symbol_id owner = pm_ll_owner(work, expr->production);
        all[owner].nodes++;
        if (pm_ll_is_call(work, expr) && pm_ll_is_reached(work, expr) &&
            !pm_ll_is_continuation(work, expr->symbol)) {
            pm_index_list *callees = &all[owner].callees;
            if (pm_ll_is_reshaped(work) || !repeats_item(*callees, expr->symbol)) {
                all[expr->symbol].callers++;
                PM_PUSH(work->pool, callees, expr->symbol);
            }
        }
    }
    const pm_bitset kept = choose_kept(work, all, cycle_heads);
    const pm_bitset inlined = pm_bitset_new(work->pool, grammar->symbols.count);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        weigh(all, id, kept, 0, inlined);
    }
    return inlined;
}
