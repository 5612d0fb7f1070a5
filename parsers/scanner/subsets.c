/* The subset construction: a DFA state is the set of NFA states that some text leads to. Only the
 * sets that a root reaches are made, breadth first, with one transition for each class of symbols.
 * Source: Rabin and Scott, "Finite automata and their decision problems", 1959. The states of a
 * rule with something lazy keep their order of preference, and each says whether the way to it was
 * lazy. Behind the rule's final state just those are cut off, as in ANTLR 4. */
#include "scanner/dfa.h"
#include "support/interner.h"

#include <assert.h>

enum {
    BLAME_SAMPLE = 2000 /* subsets */
};

/* An NFA state times two, plus one if the way to it has passed something lazy. */
typedef uint32_t member_id;

typedef struct builder {
    pm_pool *scratch;
    const pm_nfa *nfa;
    pm_subset_options options;
    pm_subsets result;
    pm_index_list class_starts; /* class i is the symbols from [i] up to, but without, [i + 1] */
    uint64_t steps;
    pm_interner subsets; /* lists of members, without those that have only empty edges */
    pm_index_list pending;
    pm_index_list members;
    uint32_t *visited_in; /* per member, the latest closure that held it */
    uint32_t *matched_in; /* per part, the latest closure that held its final state */
    uint32_t closures;
} builder;

static const pm_nfa_state *state_of(const builder *self, member_id member) {
    return &self->nfa->states.items[member / 2];
}

/* Where an edge leads a way that is lazy so far, or not. */
static member_id member_for(const builder *self, pm_nfa_state_id state, bool is_lazy) {
    return 2 * state + (is_lazy || self->nfa->states.items[state].is_lazy);
}

static int compare_numbers(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static uint32_t class_of(const builder *self, uint32_t symbol) {
    const uint32_t *starts = self->class_starts.items;
    uint32_t low = 0;
    for (uint32_t high = self->result.dfa.class_count; high - low > 1;) {
        const uint32_t middle = (low + high) / 2;
        if (starts[middle] <= symbol) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

/* A class ends wherever some edge's range does. */
static void find_classes(builder *self) {
    const pm_nfa *nfa = self->nfa;
    pm_interner seen = {.pool = self->scratch};
    pm_index_list *starts = &self->class_starts;
    const uint32_t whole[] = {0, PM_BYTE_COUNT + (uint32_t)nfa->reads_end};
    pm_interner_add(&seen, &whole[0], sizeof *whole);
    pm_interner_add(&seen, &whole[1], sizeof *whole);
    for (uint32_t state = 0; state < nfa->states.count; state++) {
        for (uint32_t i = 0; i < nfa->states.items[state].edges.count; i++) {
            const pm_nfa_edge edge = nfa->states.items[state].edges.items[i];
            assert(edge.first <= edge.last && edge.last < whole[1]);
            pm_interner_add(&seen, &edge.first, sizeof edge.first);
            pm_interner_add(&seen, &(uint32_t){edge.last + 1}, sizeof edge.last);
        }
    }
    for (uint32_t i = 0; i < seen.keys.count; i++) {
        PM_PUSH(self->scratch, starts, *(const uint32_t *)seen.keys.items[i].bytes);
    }
    assert(starts->count >= 2);
    qsort(starts->items, starts->count, sizeof *starts->items, compare_numbers);
    self->result.dfa.class_count = starts->count - 1;
    self->result.dfa.reads_end = nfa->reads_end;
    self->result.dfa.end_class = nfa->reads_end ? class_of(self, PM_NFA_END) : 0;
    for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
        self->result.dfa.class_of[byte] = (uint8_t)class_of(self, byte);
    }
}

/* The first of them will be taken first. */
static void add_pending(builder *self, pm_index_list states, bool is_lazy) {
    self->steps += states.count;
    for (uint32_t i = states.count; i-- > 0;) {
        PM_PUSH(self->scratch, &self->pending, member_for(self, states.items[i], is_lazy));
    }
}

static void drop_silenced(builder *self, uint32_t silencer) {
    const pm_nfa_part *parts = self->nfa->parts.items;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < self->members.count; i++) {
        const uint32_t part = state_of(self, self->members.items[i])->part;
        if (parts[part].rank >= parts[silencer].silences) {
            self->members.items[kept++] = self->members.items[i];
        } else if (self->result.winners[part] == PM_NO_PART) {
            self->result.winners[part] = silencer;
        }
    }
    self->members.count = kept;
}

/* Members stand part by part. Where their order does not matter, it must not tell subsets apart. */
static void sort_members(builder *self) {
    member_id *members = self->members.items;
    for (uint32_t from = 0, to = 0; from < self->members.count; from = to) {
        const uint32_t part = state_of(self, members[from])->part;
        while (to < self->members.count && state_of(self, members[to])->part == part) {
            to++;
        }
        if (!self->nfa->parts.items[part].is_ordered) {
            qsort(members + from, to - from, sizeof *members, compare_numbers);
        }
    }
}

/* The DFA state for the closure of the pending members under empty edges. */
static pm_dfa_state_id close_pending(builder *self, bool is_root) {
    const pm_nfa_part *parts = self->nfa->parts.items;
    uint32_t silencer = PM_NO_PART;
    self->closures++;
    self->members.count = 0;
    while (self->pending.count > 0) {
        const member_id id = self->pending.items[--self->pending.count];
        const pm_nfa_state *state = state_of(self, id);
        const bool is_lazy = id % 2 != 0;
        if (self->visited_in[id] == self->closures) {
            continue;
        }
        self->visited_in[id] = self->closures;
        add_pending(self, state->empty_edges, is_lazy);
        if (state->is_final ? is_root && parts[state->part].ignores_empty
                            : state->edges.count == 0) {
            continue;
        }
        if (is_lazy && self->matched_in[state->part] == self->closures) {
            continue;
        }
        if (state->is_final) {
            self->matched_in[state->part] = self->closures;
        }
        const bool has_match = silencer != PM_NO_PART;
        PM_PUSH(self->scratch, &self->members, id);
        if (state->is_final &&
            (!has_match || parts[state->part].silences >= parts[silencer].silences)) {
            silencer = state->part;
        }
    }
    if (silencer != PM_NO_PART) {
        drop_silenced(self, silencer);
    }
    if (self->members.count == 0) {
        return PM_DFA_DEAD;
    }
    sort_members(self);
    return pm_interner_add(&self->subsets, self->members.items,
                           self->members.count * sizeof(member_id));
}

static const member_id *members_of(const builder *self, pm_dfa_state_id state, uint32_t *count) {
    *count = (uint32_t)(self->subsets.keys.items[state].size / sizeof(member_id));
    return self->subsets.keys.items[state].bytes;
}

static pm_scan_action_id action_of(builder *self, pm_dfa_state_id state) {
    uint32_t count = 0;
    const member_id *members = members_of(self, state, &count);
    uint32_t winner = PM_NO_PART;
    for (uint32_t i = 0; i < count; i++) {
        const pm_nfa_state *member = state_of(self, members[i]);
        if (member->is_final) {
            winner = PM_MIN(winner, member->part);
            if (self->result.winners[member->part] != member->part) {
                self->result.winners[member->part] = winner;
            }
        }
    }
    return winner == PM_NO_PART ? PM_SCAN_NO_MATCH : self->nfa->parts.items[winner].action;
}

/* Lists, per class, the members that the state's own reach by it. */
static void collect_moves(builder *self, pm_dfa_state_id state, pm_index_list *moves) {
    const uint32_t *starts = self->class_starts.items;
    uint32_t count = 0;
    const member_id *members = members_of(self, state, &count);
    for (uint32_t i = 0; i < count && self->steps <= self->options.max_steps; i++) {
        const pm_nfa_state *member = state_of(self, members[i]);
        for (uint32_t e = 0; e < member->edges.count; e++) {
            const pm_nfa_edge edge = member->edges.items[e];
            for (uint32_t c = class_of(self, edge.first); starts[c] <= edge.last; c++) {
                PM_PUSH(self->scratch, &moves[c],
                        member_for(self, edge.target, members[i] % 2 != 0));
                self->steps++;
            }
        }
    }
}

static bool are_equal(pm_index_list left, pm_index_list right) {
    return left.count == right.count &&
           (left.count == 0 || memcmp(left.items, right.items, left.count * sizeof(uint32_t)) == 0);
}

static bool is_within_limits(const builder *self) {
    const size_t states = self->subsets.keys.count;
    return states <= self->options.max_states &&
           states * self->result.dfa.class_count <= self->options.max_cells &&
           self->steps <= self->options.max_steps;
}

/* The part whose own states appear in the most combinations among the latest subsets. */
static uint32_t part_to_blame(const builder *self) {
    uint32_t *combinations = PM_NEW_ARRAY(self->scratch, uint32_t, self->nfa->parts.count);
    pm_interner seen = {.pool = self->scratch};
    uint32_t worst = self->nfa->parts.count - 1;
    const uint32_t total = self->subsets.keys.count;
    for (pm_dfa_state_id state = total - PM_MIN(total, BLAME_SAMPLE); state < total; state++) {
        uint32_t count = 0;
        const member_id *members = members_of(self, state, &count);
        for (uint32_t from = 0, to = 0; from < count; from = to) {
            const uint32_t part = state_of(self, members[from])->part;
            while (to < count && state_of(self, members[to])->part == part) {
                to++;
            }
            const uint32_t known = seen.keys.count;
            if (pm_interner_add(&seen, members + from, (to - from) * sizeof *members) == known &&
                self->nfa->parts.items[part].rule != NULL &&
                ++combinations[part] > combinations[worst]) {
                worst = part;
            }
        }
    }
    return worst;
}

static pm_dfa_state_id state_for(builder *self, pm_index_list moves) {
    self->steps += moves.count;
    for (uint32_t i = moves.count; i-- > 0;) {
        PM_PUSH(self->scratch, &self->pending, moves.items[i]);
    }
    return close_pending(self, false);
}

static void add_rows(builder *self, pm_pool *pool) {
    pm_dfa *dfa = &self->result.dfa;
    pm_index_list next = {0};
    pm_index_list actions = {0};
    pm_index_list *moves = PM_NEW_ARRAY(self->scratch, pm_index_list, dfa->class_count);
    for (; dfa->state_count < self->subsets.keys.count && is_within_limits(self);
         dfa->state_count++) {
        PM_PUSH(pool, &actions, action_of(self, dfa->state_count));
        collect_moves(self, dfa->state_count, moves);
        pm_dfa_state_id target = PM_DFA_DEAD;
        for (uint32_t c = 0; c < dfa->class_count && self->steps <= self->options.max_steps; c++) {
            if (c == 0 || !are_equal(moves[c], moves[c - 1])) {
                target = state_for(self, moves[c]);
            }
            PM_PUSH(pool, &next, target);
        }
        for (uint32_t c = 0; c < dfa->class_count; c++) {
            moves[c].count = 0;
        }
    }
    dfa->next = next.items;
    dfa->actions = actions.items;
}

pm_subsets pm_dfa_of_nfa(pm_pool *pool, const pm_nfa *nfa, const pm_index_list *roots,
                         uint32_t root_count, pm_subset_options options) {
    assert(!nfa->is_too_large);
    pm_pool *scratch = pm_pool_child(pool);
    builder self = {
        .scratch = scratch, .nfa = nfa, .options = options, .subsets = {.pool = scratch}};
    self.visited_in = PM_NEW_ARRAY(scratch, uint32_t, 2 * nfa->states.count);
    self.matched_in = PM_NEW_ARRAY(scratch, uint32_t, nfa->parts.count);
    self.result.winners = PM_NEW_ARRAY(pool, uint32_t, nfa->parts.count);
    for (uint32_t part = 0; part < nfa->parts.count; part++) {
        self.result.winners[part] = PM_NO_PART;
    }
    find_classes(&self);
    pm_interner_add(&self.subsets, "", 0); /* PM_DFA_DEAD */
    for (uint32_t i = 0; i < root_count; i++) {
        add_pending(&self, roots[i], false);
        PM_PUSH(pool, &self.result.dfa.roots, close_pending(&self, true));
    }
    add_rows(&self, pool);
    self.result.exploding_part = is_within_limits(&self) ? PM_NO_PART : part_to_blame(&self);
    pm_pool_delete(scratch);
    return self.result;
}
