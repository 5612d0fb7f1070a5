/* From a DFA back to a pattern, by state elimination: equivalent states are merged, and the others
 * removed one by one, while the edges that bypass them take over their patterns. The state to go
 * next is the one that makes the pattern grow least. Sources: Brzozowski and McCluskey, 1963; for
 * the order, Delgado and Morais, "Approximation to the smallest regular expression for a given
 * regular language", 2004. */
#include "read/lex/machine.h"

#include "scanner/dfa.h"
#include "support/interner.h"

typedef struct graph {
    pm_pool *pool; /* of the patterns */
    pm_lex_machine *machine;
    uint32_t count; /* of nodes; the last two are the entry and the exit */
    const pm_regex **edges;
} graph;

/* Numbers the classes of equivalent states in the order of their first members. A state that cannot
 * reach the label is in the class of the one past the last, which stands for no state. */
static uint32_t *find_classes(pm_pool *scratch, const pm_lex_machine *machine, uint32_t label,
                              uint32_t *class_count) {
    const uint32_t count = machine->states.count;
    pm_dfa dfa = {.state_count = count + 1, .class_count = pm_lex_letter_count(machine)};
    dfa.next = PM_NEW_ARRAY(scratch, pm_dfa_state_id, (size_t)dfa.state_count * dfa.class_count);
    dfa.actions = PM_NEW_ARRAY(scratch, pm_scan_action_id, dfa.state_count);
    for (uint32_t state = 0; state < count; state++) {
        const pm_lex_state *at = &machine->states.items[state];
        dfa.actions[state + 1] = at->label == label;
        for (uint32_t letter = 0; letter < dfa.class_count; letter++) {
            dfa.next[(state + 1) * dfa.class_count + letter] = at->next[letter] + 1;
        }
    }
    const uint32_t *blocks = pm_dfa_equivalence(scratch, &dfa);
    uint32_t *classes = PM_NEW_ARRAY(scratch, uint32_t, count + 1);
    pm_interner seen = {.pool = scratch};
    for (uint32_t state = 0; state <= count; state++) {
        classes[state] = pm_interner_add(&seen, &blocks[state < count ? state + 1 : PM_DFA_DEAD],
                                         sizeof *blocks);
    }
    *class_count = seen.keys.count;
    return classes;
}

static const pm_regex **edge(const graph *self, uint32_t from, uint32_t to) {
    return &self->edges[(size_t)from * self->count + to];
}

/* Takes over the children of a node of the same kind, which keeps the result flat. */
static void add_flat(const graph *self, pm_regex *list, const pm_regex *part) {
    if (part->pattern.kind != list->pattern.kind) {
        pm_regex_add(self->pool, list, part);
        return;
    }
    for (uint32_t i = 0; i < part->pattern.children.count; i++) {
        pm_regex_add(self->pool, list, pm_regex_child(part, i));
    }
    pm_lex_machine_spend(self->machine, part->pattern.children.count, 0);
}

static bool is_empty(const pm_regex *regex) {
    return regex->pattern.kind == PM_PATTERN_SEQUENCE && regex->pattern.children.count == 0;
}

static const pm_regex *either(const graph *self, const pm_regex *old, const pm_regex *added) {
    if (old == NULL) {
        return added;
    }
    if (old->pattern.kind == PM_PATTERN_SET && added->pattern.kind == PM_PATTERN_SET) {
        return pm_regex_of_set(self->pool,
                               pm_char_set_union(self->pool, old->pattern.set, added->pattern.set));
    }
    if (is_empty(old)) {
        return pm_regex_wrap(self->pool, PM_PATTERN_OPTION, added, false);
    }
    pm_regex *choice = pm_regex_new(self->pool, PM_PATTERN_CHOICE);
    add_flat(self, choice, old);
    add_flat(self, choice, added);
    return choice;
}

static void add_edges(const graph *self, const uint32_t *classes, uint32_t state, uint32_t from) {
    const pm_lex_machine *machine = self->machine;
    const uint32_t *next = machine->states.items[state].next;
    const uint32_t *bounds = machine->letters.items;
    const uint32_t none = machine->states.count;
    for (uint32_t letter = 0, end = 0; letter < pm_lex_letter_count(machine); letter = end) {
        const uint32_t to = classes[PM_MIN(next[letter], none)];
        while (end < pm_lex_letter_count(machine) && classes[PM_MIN(next[end], none)] == to) {
            end++;
        }
        if (to != classes[none]) {
            const pm_char_set set = pm_char_set_range(self->pool, bounds[letter], bounds[end] - 1);
            *edge(self, from, to) =
                either(self, *edge(self, from, to), pm_regex_of_set(self->pool, set));
        }
    }
}

/* How many nodes its elimination would copy. */
static uint64_t cost_of(const graph *self, uint32_t node) {
    uint64_t counts[2] = {0};
    uint64_t sizes[2] = {0};
    for (uint32_t other = 0; other < self->count; other++) {
        const pm_regex *const sides[] = {*edge(self, other, node), *edge(self, node, other)};
        for (size_t side = 0; side < 2 && other != node; side++) {
            counts[side] += sides[side] != NULL;
            sizes[side] += sides[side] != NULL ? sides[side]->size : 0;
        }
    }
    if (counts[0] == 0 || counts[1] == 0) {
        return 0;
    }
    const pm_regex *loop = *edge(self, node, node);
    return sizes[0] * (counts[1] - 1) + sizes[1] * (counts[0] - 1) +
           (loop != NULL ? loop->size : 0) * (counts[0] * counts[1] - 1);
}

static void eliminate(const graph *self, uint32_t node) {
    const pm_regex *loop = *edge(self, node, node);
    loop = loop != NULL ? pm_regex_wrap(self->pool, PM_PATTERN_ITERATION, loop, false) : NULL;
    *edge(self, node, node) = NULL;
    for (uint32_t from = 0; from < self->count; from++) {
        const pm_regex *in = *edge(self, from, node);
        *edge(self, from, node) = NULL;
        for (uint32_t to = 0; in != NULL && to < self->count; to++) {
            if (*edge(self, node, to) == NULL || !pm_lex_machine_spend(self->machine, 64, 0)) {
                continue;
            }
            pm_regex *path = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
            add_flat(self, path, in);
            if (loop != NULL) {
                add_flat(self, path, loop);
            }
            add_flat(self, path, *edge(self, node, to));
            *edge(self, from, to) = either(self, *edge(self, from, to), pm_regex_simplest(path));
            self->machine->is_too_large |= !pm_regex_is_in_bounds(*edge(self, from, to));
        }
    }
    memset(edge(self, node, 0), 0, self->count * sizeof *self->edges);
}

static void eliminate_all(const graph *self, pm_pool *scratch) {
    pm_index_list remaining = {0};
    for (uint32_t node = 0; node + 2 < self->count; node++) {
        PM_PUSH(scratch, &remaining, node);
    }
    while (remaining.count > 0 &&
           pm_lex_machine_spend(self->machine, remaining.count * self->count, 0)) {
        uint32_t best = 0;
        uint64_t least = UINT64_MAX;
        for (uint32_t i = 0; i < remaining.count && least > 0; i++) {
            const uint64_t cost = cost_of(self, remaining.items[i]);
            if (cost < least) {
                best = i;
                least = cost;
            }
        }
        eliminate(self, remaining.items[best]);
        remaining.items[best] = remaining.items[--remaining.count];
    }
}

const pm_regex *pm_lex_machine_pattern(pm_pool *pool, pm_lex_machine *self, uint32_t label) {
    if (self->is_too_large || self->starts.items[0] == PM_LEX_NONE ||
        !pm_lex_machine_spend(self, 4 * self->states.count * pm_lex_letter_count(self), 0)) {
        return NULL;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    uint32_t entry = 0;
    const uint32_t *classes = find_classes(scratch, self, label, &entry);
    const uint32_t exit = entry + 1;
    const graph paths = {pool, self, exit + 1,
                         PM_NEW_ARRAY(scratch, const pm_regex *, (size_t)(exit + 1) * (exit + 1))};
    bool *is_done = PM_NEW_ARRAY(scratch, bool, paths.count);
    for (uint32_t state = 0; state < self->states.count; state++) {
        if (!is_done[classes[state]]) {
            is_done[classes[state]] = true;
            add_edges(&paths, classes, state, classes[state]);
            if (self->states.items[state].label == label) {
                *edge(&paths, classes[state], exit) = pm_regex_new(pool, PM_PATTERN_SEQUENCE);
            }
        }
    }
    add_edges(&paths, classes, self->starts.items[0], entry);
    eliminate_all(&paths, scratch);
    const pm_regex *pattern = self->is_too_large ? NULL : *edge(&paths, entry, exit);
    pm_pool_delete(scratch);
    return pattern;
}
