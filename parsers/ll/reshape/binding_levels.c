/* Precedence climbing, as ANTLR 4 does it (Parr, Harwell and Fisher, "Adaptive LL(*) Parsing: The
 * Power of Dynamic Analysis", 2014): a right operand is read at a level that refuses the operators
 * which bind less tightly.
 *
 * An operator that is not refused could still be left to an outer call of the rule, and ANTLR
 * prefers to take it. Where nothing but such an operator can use the token, taking it is always
 * possible, so the rule's exit refuses the token, and no lookahead is needed. */
#include "ll/reshape/binding_levels.h"

bool pm_path_has_right_operand(const pm_path *self) {
    if (self->parts.count < 2) {
        return false;
    }
    const pm_expr *last = self->parts.items[self->parts.count - 1];
    return last->kind == PM_EXPR_SYMBOL && last->symbol == last->production &&
           last->parent == self->alternative;
}

static bool is_corner(pm_path_list paths, const pm_expr *call) {
    for (uint32_t i = 0; i < paths.count; i++) {
        if (paths.items[i].corner != PM_NO_SYMBOL && paths.items[i].parts.items[0] == call) {
            return true;
        }
    }
    return false;
}

/* What can follow the production, other than as one of its own operators. */
static pm_bitset other_followers(const pm_ll_work *work, pm_symbol_id production,
                                 pm_path_list paths) {
    const pm_bitset tokens = pm_ll_new_set(work);
    const pm_bitset seen = pm_bitset_new(work->pool, work->grammar->symbols.count);
    pm_index_list ending = {0};
    PM_PUSH(work->pool, &ending, production);
    pm_bitset_add(seen, production);
    for (uint32_t i = 0; i < ending.count; i++) {
        const pm_ll_expr_list uses = work->uses[ending.items[i]];
        for (uint32_t j = 0; j < uses.count; j++) {
            const pm_expr *use = uses.items[j];
            if (!is_corner(paths, use) && pm_ll_add_local_follow(work, use, tokens) &&
                !pm_bitset_has(seen, use->production)) {
                pm_bitset_add(seen, use->production);
                PM_PUSH(work->pool, &ending, use->production);
            }
        }
    }
    return tokens;
}

/* The least binding of an operator that the path's right operand may hold; UINT32_MAX if none. */
static uint32_t least_in_operand(pm_path_list paths, const pm_path *path) {
    const bool takes_equals = path->alternative->binds_right || path->corner == PM_NO_SYMBOL;
    const uint32_t bound = path->alternative->binding + (takes_equals ? 0 : 1);
    uint32_t least = UINT32_MAX;
    bool refuses_any = false;
    for (uint32_t i = 0; i < paths.count; i++) {
        const uint32_t binding = paths.items[i].alternative->binding;
        if (paths.items[i].corner != PM_NO_SYMBOL) {
            least = binding >= bound ? PM_MIN(least, binding) : least;
            refuses_any |= binding < bound;
        }
    }
    return refuses_any ? least : 0;
}

/* The place of the bound among the rising ones, where it is inserted if it is new. */
static pm_ll_level level_of(pm_pool *pool, pm_index_list *bounds, uint32_t bound) {
    pm_ll_level level = 0;
    while (level < bounds->count && bounds->items[level] < bound) {
        level++;
    }
    if (level == bounds->count || bounds->items[level] != bound) {
        PM_PUSH(pool, bounds, 0);
        memmove(bounds->items + level + 1, bounds->items + level,
                (bounds->count - 1 - level) * sizeof *bounds->items);
        bounds->items[level] = bound;
    }
    return level;
}

static void refuse_at_level(pm_levels *self, pm_symbol_id production, pm_path_list paths,
                            pm_ll_level level, uint32_t bound, pm_bitset others) {
    const pm_ll_work *work = self->work;
    const pm_bitset taken = pm_ll_new_set(work);
    const pm_bitset left = pm_bitset_copy(work->pool, others);
    for (uint32_t i = 0; i < paths.count; i++) {
        const pm_path *path = &paths.items[i];
        if (path->corner == PM_NO_SYMBOL) {
            continue;
        }
        const pm_bitset starters = pm_ll_new_set(work);
        pm_ll_add_local_follow(work, path->parts.items[0], starters);
        const bool is_refused = path->alternative->binding < bound;
        pm_bitset_unite(is_refused ? left : taken, starters);
        if (is_refused) {
            pm_levels_refuse(self, (pm_site){production, path->alternative->id, PM_IN_FRONT}, level,
                             starters);
        }
    }
    pm_bitset_subtract(taken, left);
    const pm_site exit = {production, pm_ll_body(work, production)->id, PM_AT_EXIT};
    pm_levels_refuse(self, exit, level, taken)->is_implied = true;
}

static void follow_bindings(pm_levels *self, pm_symbol_id production, pm_path_list paths) {
    pm_pool *pool = self->work->pool;
    pm_index_list bounds = {0};
    PM_PUSH(pool, &bounds, 0);
    for (uint32_t i = 0; i < paths.count; i++) {
        if (pm_path_has_right_operand(&paths.items[i])) {
            level_of(pool, &bounds, least_in_operand(paths, &paths.items[i]));
        }
    }
    self->counts[production] = bounds.count;
    for (uint32_t i = 0; i < paths.count; i++) {
        const pm_path *path = &paths.items[i];
        if (!pm_path_has_right_operand(path)) {
            continue;
        }
        const pm_site site = {production, path->parts.items[path->parts.count - 1]->id,
                              PM_IN_FRONT};
        const pm_ll_level operand = level_of(pool, &bounds, least_in_operand(paths, path));
        for (pm_ll_level level = 0; level < bounds.count; level++) {
            pm_levels_set_callee(self, site, level, operand);
        }
    }
    const pm_bitset others = other_followers(self->work, production, paths);
    for (pm_ll_level level = 0; level < bounds.count; level++) {
        refuse_at_level(self, production, paths, level, bounds.items[level], others);
    }
}

void pm_levels_follow_bindings(pm_levels *self, const pm_corners *corners) {
    const pm_grammar *grammar = self->work->grammar;
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_path_list paths = corners->paths[id];
        bool has_operators = false;
        for (uint32_t i = 0; i < paths.count; i++) {
            has_operators |= paths.items[i].corner == id && paths.items[i].alternative->binding > 0;
        }
        if (has_operators && corners->families[id].count == 1) {
            follow_bindings(self, id, paths);
        }
    }
}
