/* From a pattern to NFA states. A set becomes a state with an edge for each range, a sequence a
 * chain, and a choice, option or iteration a fork of empty edges. Source: Thompson, "Regular
 * expression search algorithm", CACM 11(6), 1968. */
#include "scanner/nfa.h"

#include "runtime/common/utf8.h"
#include "scanner/letter_case.h"
#include "support/limits.h"

#include <assert.h>

/* A bracket makes up to three levels, and named patterns nest further. */
enum {
    MAX_DEPTH = 8 * PM_MAX_GRAMMAR_NESTING
};

typedef struct context {
    pm_nfa_options options;
    uint32_t depth;
    bool is_repeated; /* the pattern is a whole round of an iteration */
} context;

pm_nfa_state_id pm_nfa_add_state(pm_nfa *self) {
    assert(self->parts.count > 0);
    PM_PUSH(self->pool, &self->states, (pm_nfa_state){.part = self->parts.count - 1});
    self->is_too_large |= self->states.count > PM_MAX_NFA_STATES;
    return self->states.count - 1;
}

pm_nfa_state_id pm_nfa_begin_part(pm_nfa *self, pm_nfa_part part) {
    PM_PUSH(self->pool, &self->parts, part);
    const pm_nfa_state_id final = pm_nfa_add_state(self);
    self->states.items[final].is_final = true;
    return final;
}

static void add_empty_edge(pm_nfa *self, pm_nfa_state_id from, pm_nfa_state_id to) {
    PM_PUSH(self->pool, &self->states.items[from].empty_edges, to);
}

static bool holds_all_beyond_ascii(pm_char_set set) {
    return set.count > 0 && set.ranges[set.count - 1].first <= 0x80 &&
           set.ranges[set.count - 1].last >= PM_MAX_CODE_POINT;
}

static void make_lazy(pm_nfa *self, pm_nfa_state_id state) {
    self->states.items[state].is_lazy = true;
    self->parts.items[self->parts.count - 1].is_ordered = true;
}

pm_nfa_state_id pm_nfa_add_lazy(pm_nfa *self, pm_nfa_state_id next) {
    const pm_nfa_state_id state = pm_nfa_add_state(self);
    make_lazy(self, state);
    add_empty_edge(self, state, next);
    return state;
}

static pm_nfa_state_id add_character(pm_nfa *self, pm_char_set set, context around,
                                     pm_nfa_state_id next) {
    if (around.options.ignore_case) {
        set = around.options.matches_bytes ? pm_bytes_in_both_cases(self->pool, set)
                                           : pm_char_set_in_both_cases(self->pool, set);
    }
    if (around.options.matches_bytes) {
        const pm_nfa_state_id state = pm_nfa_add_state(self);
        self->steps += set.count;
        for (uint32_t i = 0; i < set.count && set.ranges[i].first <= UINT8_MAX; i++) {
            PM_PUSH(
                self->pool, &self->states.items[state].edges,
                (pm_nfa_edge){set.ranges[i].first, PM_MIN(set.ranges[i].last, UINT8_MAX), next});
        }
        return state;
    }
    if (!around.options.tolerates_malformed || !around.is_repeated ||
        !holds_all_beyond_ascii(set)) {
        return pm_nfa_add_set(self, set, next);
    }
    const pm_char_set beyond_ascii = pm_char_set_range(self->pool, 0x80, PM_MAX_CODE_POINT);
    const pm_nfa_state_id state =
        pm_nfa_add_set(self, pm_char_set_difference(self->pool, set, beyond_ascii), next);
    PM_PUSH(self->pool, &self->states.items[state].edges, (pm_nfa_edge){0x80, 0xFF, next});
    return state;
}

static pm_nfa_state_id add(pm_nfa *self, const pm_pattern *pattern, context around,
                           pm_nfa_state_id next) {
    /* Shared children can unfold into very many patterns that add no state. */
    self->is_too_large |= ++self->steps > 4 * PM_MAX_NFA_STATES || ++around.depth > MAX_DEPTH;
    if (self->is_too_large) {
        return next;
    }
    if (pattern->kind == PM_PATTERN_SET) {
        return add_character(self, pattern->set, around, next);
    }
    if (pattern->kind == PM_PATTERN_SEQUENCE) {
        around.is_repeated &= pattern->children.count == 1;
        for (uint32_t i = pattern->children.count; i-- > 0;) {
            next = add(self, pattern->children.items[i], around, next);
        }
        return next;
    }
    const pm_nfa_state_id fork = pm_nfa_add_state(self);
    if (pattern->kind == PM_PATTERN_END) {
        self->reads_end = true;
        PM_PUSH(self->pool, &self->states.items[fork].edges,
                (pm_nfa_edge){PM_NFA_END, PM_NFA_END, next});
        return fork;
    }
    const bool loops = pattern->kind == PM_PATTERN_ITERATION;
    around.is_repeated |= loops;
    if (pattern->is_lazy) {
        make_lazy(self, fork);
        add_empty_edge(self, fork, next);
    }
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        add_empty_edge(self, fork,
                       add(self, pattern->children.items[i], around, loops ? fork : next));
    }
    if (!pattern->is_lazy && pattern->kind != PM_PATTERN_CHOICE) {
        add_empty_edge(self, fork, next);
    }
    return fork;
}

pm_nfa_state_id pm_nfa_add_pattern(pm_nfa *self, const pm_pattern *pattern, pm_nfa_options options,
                                   pm_nfa_state_id next) {
    return add(self, pattern, (context){.options = options}, next);
}
