/* The rule alone is made a minimal DFA, and that a pattern again by state elimination: states are
 * removed one by one, while the edges that bypass them take over their patterns. The state to go
 * next is the one that makes the pattern grow least. Sources: Brzozowski and McCluskey, 1963; for
 * the order, Delgado and Morais, "Approximation to the smallest regular expression for a given
 * regular language", 2004. */
#include "export/lazy_patterns.h"

#include "scanner/dfa.h"
#include "support/limits.h"

enum {
    MOST_STATES = 200,
    LARGEST_PATTERN = 4000 /* sets */
};

typedef struct edge {
    const pm_pattern *pattern; /* NULL if there is none */
    uint64_t size;
} edge;

typedef struct graph {
    pm_pool *pool;
    uint32_t
        count; /* of nodes: the states, of which the dead one is the entry, and then the exit */
    edge *edges;
    bool is_too_large;
} graph;

static edge *edge_between(const graph *self, uint32_t from, uint32_t to) {
    return &self->edges[(size_t)from * self->count + to];
}

static const pm_pattern *of_parts(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *first,
                                  const pm_pattern *second) {
    pm_pattern *whole = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &whole->children, first);
    if (second != NULL) {
        PM_PUSH(pool, &whole->children, second);
    }
    return whole;
}

static void add_path(graph *self, uint32_t from, uint32_t to, edge path) {
    edge *old = edge_between(self, from, to);
    if (old->pattern != NULL) {
        path.pattern = of_parts(self->pool, PM_PATTERN_CHOICE, old->pattern, path.pattern);
    }
    *old = (edge){path.pattern, old->size + path.size};
    self->is_too_large |= old->size > LARGEST_PATTERN;
}

static void add_edges(graph *self, const pm_dfa *dfa, pm_dfa_state_id state) {
    pm_char_set *sets = PM_NEW_ARRAY(self->pool, pm_char_set, dfa->state_count);
    for (uint32_t first = 0, end = 0; first < PM_BYTE_COUNT; first = end) {
        const pm_dfa_state_id target = pm_dfa_step(dfa, state, first);
        while (end < PM_BYTE_COUNT && pm_dfa_step(dfa, state, end) == target) {
            end++;
        }
        sets[target] = pm_char_set_union(self->pool, sets[target],
                                         pm_char_set_range(self->pool, first, end - 1));
    }
    for (pm_dfa_state_id target = PM_DFA_DEAD + 1; target < dfa->state_count; target++) {
        if (sets[target].count > 0) {
            add_path(self, state, target, (edge){pm_pattern_of_set(self->pool, sets[target]), 1});
        }
    }
}

/* How many sets its elimination would copy. */
static uint64_t cost_of(const graph *self, uint32_t node) {
    uint64_t counts[2] = {0};
    uint64_t sizes[2] = {0};
    for (uint32_t other = 0; other < self->count; other++) {
        const edge *sides[] = {edge_between(self, other, node), edge_between(self, node, other)};
        for (size_t side = 0; side < 2 && other != node; side++) {
            counts[side] += sides[side]->pattern != NULL;
            sizes[side] += sides[side]->size;
        }
    }
    return sizes[0] * counts[1] + sizes[1] * counts[0] +
           edge_between(self, node, node)->size * counts[0] * counts[1];
}

static void eliminate(graph *self, uint32_t node) {
    const edge loop = *edge_between(self, node, node);
    *edge_between(self, node, node) = (edge){0};
    for (uint32_t from = 0; from < self->count; from++) {
        edge in = *edge_between(self, from, node);
        *edge_between(self, from, node) = (edge){0};
        if (in.pattern != NULL && loop.pattern != NULL) {
            in.pattern = of_parts(self->pool, PM_PATTERN_SEQUENCE, in.pattern,
                                  of_parts(self->pool, PM_PATTERN_ITERATION, loop.pattern, NULL));
        }
        for (uint32_t to = 0; in.pattern != NULL && to < self->count; to++) {
            const edge out = *edge_between(self, node, to);
            if (out.pattern != NULL) {
                add_path(self, from, to,
                         (edge){of_parts(self->pool, PM_PATTERN_SEQUENCE, in.pattern, out.pattern),
                                in.size + loop.size + out.size});
            }
        }
    }
    memset(edge_between(self, node, 0), 0, self->count * sizeof *self->edges);
}

/* Over bytes. False if it is too large. */
static bool pattern_of_dfa(pm_pool *pool, const pm_dfa *dfa, const pm_pattern **pattern) {
    const uint32_t exit = dfa->state_count;
    const edge empty = {pm_pattern_new(pool, PM_PATTERN_SEQUENCE), 1};
    graph self = {pool, exit + 1, PM_NEW_ARRAY(pool, edge, (size_t)(exit + 1) * (exit + 1)), false};
    pm_index_list remaining = {0};
    for (pm_dfa_state_id state = PM_DFA_DEAD + 1; state < exit; state++) {
        PM_PUSH(pool, &remaining, state);
        add_edges(&self, dfa, state);
        if (state == dfa->roots.items[0]) {
            add_path(&self, PM_DFA_DEAD, state, empty);
        }
        if (dfa->actions[state] != PM_SCAN_NO_MATCH) {
            add_path(&self, state, exit, empty);
        }
    }
    while (remaining.count > 0 && !self.is_too_large) {
        uint32_t best = 0;
        uint64_t least = UINT64_MAX;
        for (uint32_t i = 0; i < remaining.count; i++) {
            const uint64_t cost = cost_of(&self, remaining.items[i]);
            best = cost < least ? i : best;
            least = PM_MIN(least, cost);
        }
        eliminate(&self, remaining.items[best]);
        remaining.items[best] = remaining.items[--remaining.count];
    }
    *pattern = edge_between(&self, PM_DFA_DEAD, exit)->pattern;
    return !self.is_too_large;
}

const pm_pattern *pm_plain_pattern_of(const pm_byte_encoder *encoder, const pm_lexical_rule *rule,
                                      bool *is_exact) {
    pm_pool *pool = encoder->pool;
    const pm_nfa_options options = pm_nfa_options_for(rule);
    pm_nfa nfa = {.pool = pool};
    const pm_nfa_part part = {
        .rule = rule, .action = PM_SCAN_SKIP, .ignores_empty = rule->context == NULL};
    pm_nfa_state_id entry =
        pm_nfa_add_pattern(&nfa, rule->pattern, options, pm_nfa_begin_part(&nfa, part));
    entry = rule->is_leftmost_first ? pm_nfa_add_lazy(&nfa, entry) : entry;
    if (nfa.parts.items[0].is_ordered) {
        const pm_subset_options limits = {.max_states = PM_MAX_DFA_STATES,
                                          .max_cells = PM_MAX_DFA_CELLS,
                                          .max_steps = PM_MAX_DFA_STEPS};
        const pm_subsets subsets =
            pm_dfa_of_nfa(pool, &nfa, &(pm_index_list){.items = &entry, .count = 1}, 1, limits);
        const pm_pattern *plain = NULL;
        const pm_dfa dfa = subsets.exploding_part == PM_NO_PART
                               ? pm_dfa_minimise(pool, &subsets.dfa, 0)
                               : (pm_dfa){.state_count = UINT32_MAX};
        if (dfa.state_count <= MOST_STATES && pattern_of_dfa(pool, &dfa, &plain)) {
            return plain == NULL ? NULL
                                 : pm_byte_pattern_of(encoder, plain,
                                                      (pm_nfa_options){.matches_bytes = true});
        }
        *is_exact = false;
    }
    return pm_byte_pattern_of(encoder, rule->pattern, options);
}
