/* Where a program grows: in an outermost list whose items soon reach much of the language. */
#include "corpus/generate/shape.h"

enum {
    HORIZON = 48,         /* steps from a list within which the tokens it reaches count */
    BASE_GROWTH = 1 << 20 /* more than any way to a list is long */
};

/* Per node, the sum over d up to the horizon of the number of tokens within d steps. Token sets
 * are kept modulo 64 in one word, which bounds the work and undercounts little. */
static const uint32_t *find_richness(pm_pool *scratch, const grammar_shape *self) {
    const uint32_t count = self->normal->grammar->exprs.count;
    uint32_t *richness = PM_NEW_ARRAY(scratch, uint32_t, count);
    uint64_t *reached = PM_NEW_ARRAY(scratch, uint64_t, count);
    uint64_t *before = PM_NEW_ARRAY(scratch, uint64_t, count);
    for (uint32_t distance = 0; distance < HORIZON; distance++) {
        memcpy(before, reached, count * sizeof *reached);
        for (pm_expr_id id = 0; id < count; id++) {
            if (normal_form_is_token(self->normal, shape_node(self, id))) {
                reached[id] = UINT64_C(1) << shape_node(self, id)->symbol % 64;
            }
            for (uint32_t i = 0; i < self->successors[id].count; i++) {
                reached[id] |= before[self->successors[id].items[i]];
            }
            richness[id] += (uint32_t)__builtin_popcountll(reached[id]);
        }
    }
    return richness;
}

/* growth(list) is its merit; growth(x) is one less than the best of x's successors. */
static void spread_growth(pm_pool *scratch, grammar_shape *self) {
    const uint32_t *richness = find_richness(scratch, self);
    pm_index_list pending = {0};
    for (pm_expr_id id = 0; id < self->normal->grammar->exprs.count; id++) {
        if (shape_node(self, id)->kind == PM_EXPR_ITERATION && richness[id] > 0) {
            const uint32_t bonus = self->nodes[id].repeats == REPEATS_LINES ? 2 : 1;
            self->nodes[id].growth = BASE_GROWTH + bonus * richness[id];
            PM_PUSH(scratch, &pending, id);
        }
    }
    for (uint32_t next = 0; next < pending.count; next++) {
        const uint32_t offered = self->nodes[pending.items[next]].growth - 1;
        const pm_index_list users = self->predecessors[pending.items[next]];
        for (uint32_t i = 0; i < users.count; i++) {
            node_shape *user = &self->nodes[users.items[i]];
            if (shape_node(self, users.items[i])->kind != PM_EXPR_ITERATION &&
                user->growth < offered) {
                user->growth = offered;
                PM_PUSH(scratch, &pending, users.items[i]);
            }
        }
    }
}

static void find_unbounded(pm_pool *scratch, grammar_shape *self) {
    pm_index_list pending = {0};
    for (pm_expr_id id = 0; id < self->normal->grammar->exprs.count; id++) {
        if (self->nodes[id].nests || self->nodes[id].growth > 0) {
            self->nodes[id].is_unbounded = true;
            PM_PUSH(scratch, &pending, id);
        }
    }
    while (pending.count > 0) {
        const pm_index_list users = self->predecessors[pending.items[--pending.count]];
        for (uint32_t i = 0; i < users.count; i++) {
            if (!self->nodes[users.items[i]].is_unbounded) {
                self->nodes[users.items[i]].is_unbounded = true;
                PM_PUSH(scratch, &pending, users.items[i]);
            }
        }
    }
}

void shape_find_growth(pm_pool *scratch, grammar_shape *self) {
    spread_growth(scratch, self);
    find_unbounded(scratch, self);
    const pm_expr *node = normal_form_root(self->normal);
    if (self->nodes[node->id].growth == 0) {
        return;
    }
    while (node->kind != PM_EXPR_ITERATION) {
        const pm_expr_id *next = self->successors[node->id].items;
        while (self->nodes[*next].growth <= self->nodes[node->id].growth) {
            next++;
        }
        node = shape_node(self, *next);
    }
    self->main_list = node;
}
