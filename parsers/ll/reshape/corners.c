/* Brings left-recursive calls to the front of their alternatives. Brackets in front of such a call
 * or around it are multiplied out, so `A = [A ","] b` has the paths `A "," b` and `b`. A call
 * behind a deletable production stays hidden, and its path counts as a seed. */
#include "ll/reshape/corners.h"

#include "ll/recursion.h"
#include "support/limits.h"

typedef struct finder {
    pm_pool *pool;
    const pm_ll_work *work;
    const pm_left_recursions *recursions;
    bool actions_are_symbols;
    uint64_t steps;
} finder;

static bool is_in_group(const finder *self, const pm_expr *call) {
    return self->recursions->groups[call->symbol] == self->recursions->groups[call->production];
}

static bool can_recurse(finder *self, pm_ll_expr_list parts) {
    pm_ll_expr_list calls = {0};
    for (uint32_t i = 0; i < parts.count; i++) {
        pm_ll_add_leading_calls(self->work, self->pool, parts.items[i], &calls);
        if (!self->work->analysis->deletable[parts.items[i]->id]) {
            break;
        }
    }
    self->steps += parts.count + calls.count;
    for (uint32_t i = 0; i < calls.count; i++) {
        if (is_in_group(self, calls.items[i])) {
            return true;
        }
    }
    return false;
}

/* The path with `front`, which may be NULL, in place of its first `dropped` parts. */
static pm_path with_front(const finder *self, pm_path path, const pm_expr *front,
                          uint32_t dropped) {
    pm_ll_expr_list parts = front != NULL ? pm_ll_parts(self->work, front) : (pm_ll_expr_list){0};
    for (uint32_t i = dropped; i < path.parts.count; i++) {
        PM_PUSH(self->work->pool, &parts, path.parts.items[i]);
    }
    path.parts = parts;
    return path;
}

/* Pushes the paths that the first part splits this one into, the last first. False if it stays. */
static bool split(const finder *self, pm_path path, pm_path_list *pending) {
    const pm_expr *head = path.parts.items[0];
    if (head->kind == PM_EXPR_CHOICE) {
        for (uint32_t i = head->children.count; i-- > 0;) {
            PM_PUSH(self->pool, pending, with_front(self, path, head->children.items[i], 1));
        }
        return true;
    }
    if (pm_ll_is_mark(head) && !self->actions_are_symbols) {
        PM_PUSH(self->pool, pending, with_front(self, path, NULL, 1));
        return true;
    }
    const bool is_loop = head->kind == PM_EXPR_ITERATION;
    if (head->kind != PM_EXPR_OPTION &&
        (!is_loop || self->work->analysis->deletable[head->children.items[0]->id])) {
        return false;
    }
    const pm_path skipped = with_front(self, path, NULL, 1);
    const pm_path entered = with_front(self, path, head->children.items[0], is_loop ? 0 : 1);
    PM_PUSH(self->pool, pending, head->is_lazy ? entered : skipped);
    PM_PUSH(self->pool, pending, head->is_lazy ? skipped : entered);
    return true;
}

static void add_paths(finder *self, const pm_expr *alternative, pm_path_list *paths) {
    const bool is_recursive = pm_bitset_has(self->recursions->productions, alternative->production);
    pm_path_list pending = {0};
    PM_PUSH(self->pool, &pending,
            (pm_path){alternative, pm_ll_parts(self->work, alternative), PM_NO_SYMBOL});
    while (pending.count > 0 && self->steps <= PM_MAX_RESHAPING_STEPS) {
        pm_path path = pending.items[--pending.count];
        if (is_recursive && path.parts.count > 0 && can_recurse(self, path.parts)) {
            const pm_expr *head = path.parts.items[0];
            if (split(self, path, &pending)) {
                continue;
            }
            if (pm_ll_is_call(self->work, head) && is_in_group(self, head)) {
                path.corner = head->symbol;
            }
        }
        PM_PUSH(self->pool, paths, path);
    }
}

/* `visitors` holds, per production, the last one whose family it joined. */
static pm_index_list find_family(finder *self, const pm_path_list *paths, pm_symbol_id production,
                                 pm_symbol_id *visitors) {
    pm_index_list family = {0};
    PM_PUSH(self->pool, &family, production);
    visitors[production] = production;
    for (uint32_t i = 0; i < family.count && self->steps <= PM_MAX_RESHAPING_STEPS; i++) {
        const pm_path_list own = paths[family.items[i]];
        self->steps += own.count;
        for (uint32_t j = 0; j < own.count; j++) {
            const pm_symbol_id corner = own.items[j].corner;
            if (corner != PM_NO_SYMBOL && visitors[corner] != production) {
                visitors[corner] = production;
                PM_PUSH(self->pool, &family, corner);
            }
        }
    }
    return family;
}

pm_corners pm_corners_find(pm_pool *pool, pm_ll_work *work, bool actions_are_symbols) {
    const uint32_t count = work->grammar->symbols.count;
    finder self = {pool, work, pm_ll_left_recursions(work), actions_are_symbols, 0};
    pm_corners found = {PM_NEW_ARRAY(pool, pm_path_list, count),
                        PM_NEW_ARRAY(pool, pm_index_list, count), false};
    for (pm_symbol_id id = work->grammar->terminal_count; id < count; id++) {
        const pm_expr *body = pm_ll_body(work, id);
        const bool is_choice = body->kind == PM_EXPR_CHOICE;
        const uint32_t alternatives = is_choice ? body->children.count : 1;
        for (uint32_t i = 0; i < alternatives && pm_ll_is_reached(work, body); i++) {
            add_paths(&self, is_choice ? body->children.items[i] : body, &found.paths[id]);
        }
    }
    pm_symbol_id *visitors = PM_NEW_ARRAY(pool, pm_symbol_id, count);
    for (pm_symbol_id id = work->grammar->terminal_count; id < count; id++) {
        found.families[id] = find_family(&self, found.paths, id, visitors);
    }
    found.is_too_large = self.steps > PM_MAX_RESHAPING_STEPS;
    return found;
}
