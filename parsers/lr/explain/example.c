/* The shortest way into a conflict's state often shows no conflict: in `if (c) s . else` nothing
 * speaks for reducing. So an A* search walks outwards from the reduced rule through the items that
 * enclose it, to one in which the terminal comes next; its estimate is the plain shortest way. */
#include "lr/explain/example.h"

#include "grammar/least_cost.h"

enum {
    UNSCANNABLE_LENGTH = 1000, /* so that a way through Yacc's `error` is the last resort */
    MOST_SHOWN_TOKENS = 40,
    /* Past these, an example is the plain shortest way. */
    STEPS_PER_SEARCH = 2000000,
    STEPS_IN_ALL = 50000000
};

#define NO_CONTEXT UINT32_MAX

/* The parser is in `state`, about to read the symbols before the dot of `item`; those of the
 * contexts inside it follow. */
typedef struct context {
    pm_lr_state state;
    pm_lr_item item;
    uint32_t inner;
    uint64_t length; /* of the input from here to the conflict */
} context;

struct pm_lr_examples {
    pm_pool *pool;
    const pm_lr_automaton *automaton;
    pm_index_list *predecessors;
    pm_symbol_id *entered_by;
    pm_least_costs ways; /* node s is state s; node state_count + s chooses its predecessor */
    const uint32_t *goto_starts;
    uint32_t *searched_in; /* per goto, the last search that took it */
    uint32_t search;
    uint64_t steps;
    pm_lr_closure closure;
    PM_VECTOR(context) contexts;
    pm_index_list open;
    pm_index_list states;
    pm_index_list symbols;
};

static uint32_t length_of(const pm_bnf *bnf, pm_symbol_id symbol) {
    const uint32_t shortest = bnf->symbols.items[symbol].shortest;
    return shortest == PM_UNDERIVABLE ? UNSCANNABLE_LENGTH : shortest;
}

pm_lr_examples *pm_lr_examples_new(pm_pool *pool, const pm_lr_automaton *automaton) {
    const uint32_t count = automaton->states.count;
    pm_lr_examples *self = PM_NEW(pool, pm_lr_examples);
    *self = (pm_lr_examples){.pool = pool,
                             .automaton = automaton,
                             .predecessors = PM_NEW_ARRAY(pool, pm_index_list, count),
                             .entered_by = PM_NEW_ARRAY(pool, pm_symbol_id, count),
                             .goto_starts = pm_lr_number_gotos(pool, automaton),
                             .closure = pm_lr_closure_new(pool, automaton->bnf)};
    self->searched_in = PM_NEW_ARRAY(pool, uint32_t, self->goto_starts[count]);
    for (pm_lr_state state = 0; state < count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        for (uint32_t i = 0; i < node->transition_count; i++) {
            const pm_lr_transition transition = node->transitions[i];
            if (transition.target != PM_LR_ACCEPTING) {
                PM_PUSH(pool, &self->predecessors[transition.target], state);
                self->entered_by[transition.target] = transition.symbol;
            }
        }
    }
    pm_cost_node *nodes = PM_NEW_ARRAY(pool, pm_cost_node, 2 * count);
    uint32_t *choices = PM_NEW_ARRAY(pool, uint32_t, count);
    for (pm_lr_state state = 1; state < count; state++) {
        choices[state] = count + state;
        nodes[state] = (pm_cost_node){false, length_of(automaton->bnf, self->entered_by[state]),
                                      &choices[state], 1};
        nodes[count + state] = (pm_cost_node){true, 0, self->predecessors[state].items,
                                              self->predecessors[state].count};
    }
    self->ways = pm_least_costs_of(pool, nodes, 2 * count);
    return self;
}

uint32_t pm_lr_examples_distance(const pm_lr_examples *self, pm_lr_state state) {
    return self->ways.cost[state];
}

/* Opens a context in each state where the item may have begun. */
static void open_contexts(pm_lr_examples *self, pm_lr_state state, pm_lr_item item,
                          uint32_t inner) {
    const pm_bnf *bnf = self->automaton->bnf;
    uint64_t length = inner == NO_CONTEXT ? 0 : self->contexts.items[inner].length;
    uint32_t first = 0;
    self->states.count = 0;
    PM_PUSH(self->pool, &self->states, state);
    for (uint32_t dot = item.dot; dot > 0; dot--) {
        length += length_of(bnf, bnf->rules.items[item.rule].right[dot - 1]);
        for (const uint32_t end = self->states.count; first < end; first++) {
            const pm_index_list *before = &self->predecessors[self->states.items[first]];
            for (uint32_t i = 0; i < before->count; i++) {
                PM_PUSH(self->pool, &self->states, before->items[i]);
            }
        }
    }
    self->steps += self->states.count;
    for (; first < self->states.count; first++) {
        PM_PUSH(self->pool, &self->open, self->contexts.count);
        PM_PUSH(self->pool, &self->contexts,
                (context){self->states.items[first], item, inner, length});
    }
}

static uint64_t estimate(const pm_lr_examples *self, uint32_t open_index) {
    const context *candidate = &self->contexts.items[self->open.items[open_index]];
    return self->ways.cost[candidate->state] + candidate->length;
}

static uint32_t take_best(pm_lr_examples *self) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < self->open.count; i++) {
        if (estimate(self, i) < estimate(self, best)) {
            best = i;
        }
    }
    self->steps += self->open.count;
    const uint32_t taken = self->open.items[best];
    self->open.items[best] = self->open.items[--self->open.count];
    return taken;
}

/* True if the terminal follows the context's rule within its state; else opens those around it. */
static bool expand(pm_lr_examples *self, uint32_t index, pm_symbol_id terminal) {
    const pm_bnf *bnf = self->automaton->bnf;
    const context inner = self->contexts.items[index];
    const pm_lr_node *node = &self->automaton->states.items[inner.state];
    const pm_symbol_id left = bnf->rules.items[inner.item.rule].left;
    const uint32_t number =
        self->goto_starts[inner.state] + pm_lr_find_transition(node, left) - node->shift_count;
    if (self->searched_in[number] == self->search) {
        return false;
    }
    self->searched_in[number] = self->search;
    pm_lr_close(&self->closure, node);
    self->steps += self->closure.items.count;
    for (uint32_t i = 0; i < self->closure.items.count; i++) {
        const pm_lr_item item = self->closure.items.items[i];
        const pm_rule *rule = &bnf->rules.items[item.rule];
        bool passes_on = pm_lr_next_symbol(bnf, item) == left;
        for (uint32_t dot = item.dot + 1; passes_on && dot < rule->length; dot++) {
            if (pm_bitset_has(bnf->symbols.items[rule->right[dot]].first, terminal)) {
                return true;
            }
            passes_on = bnf->symbols.items[rule->right[dot]].deletable;
        }
        if (passes_on) {
            open_contexts(self, inner.state, item, index);
        }
    }
    return false;
}

static uint32_t find_context(pm_lr_examples *self, pm_lr_state state, pm_rule_id rule,
                             pm_symbol_id terminal) {
    const uint64_t most_steps = PM_MIN(self->steps + STEPS_PER_SEARCH, STEPS_IN_ALL);
    self->search++;
    self->contexts.count = self->open.count = 0;
    open_contexts(self, state, (pm_lr_item){rule, self->automaton->bnf->rules.items[rule].length},
                  NO_CONTEXT);
    while (self->open.count > 0 && self->steps < most_steps) {
        const uint32_t best = take_best(self);
        if (expand(self, best, terminal)) {
            return best;
        }
    }
    return NO_CONTEXT;
}

static void push_shortest_way(pm_lr_examples *self, pm_lr_state state) {
    const uint32_t *best_predecessor = self->ways.best_part + self->automaton->states.count;
    self->states.count = 0;
    for (; state != 0; state = self->predecessors[state].items[best_predecessor[state]]) {
        PM_PUSH(self->pool, &self->states, state);
    }
    for (uint32_t i = self->states.count; i-- > 0;) {
        PM_PUSH(self->pool, &self->symbols, self->entered_by[self->states.items[i]]);
    }
}

/* Derives from the right, so that the work is bounded by what is shown. */
static void add_tokens(pm_lr_examples *self, pm_text *out) {
    const pm_bnf *bnf = self->automaton->bnf;
    pm_symbol_id shown[MOST_SHOWN_TOKENS];
    uint32_t count = 0;
    while (self->symbols.count > 0) {
        const pm_symbol_id id = self->symbols.items[--self->symbols.count];
        const pm_bnf_symbol *symbol = &bnf->symbols.items[id];
        if (symbol->shortest == 0) {
            continue;
        }
        if (count == MOST_SHOWN_TOKENS) {
            pm_text_add(out, "... ");
            break;
        }
        if (id < bnf->terminal_count || symbol->shortest == PM_UNDERIVABLE) {
            shown[count++] = id;
            continue;
        }
        const pm_rule *rule = &bnf->rules.items[symbol->shortest_rule];
        for (uint32_t i = 0; i < rule->length; i++) {
            PM_PUSH(self->pool, &self->symbols, rule->right[i]);
        }
    }
    while (count > 0) {
        pm_bnf_add_symbol(bnf, shown[--count], out);
        pm_text_add_char(out, ' ');
    }
}

void pm_lr_examples_add(pm_lr_examples *self, pm_lr_state state, pm_rule_id rule,
                        pm_symbol_id terminal, pm_text *out) {
    const pm_bnf *bnf = self->automaton->bnf;
    uint32_t index = find_context(self, state, rule, terminal);
    self->symbols.count = 0;
    push_shortest_way(self, index == NO_CONTEXT ? state : self->contexts.items[index].state);
    for (; index != NO_CONTEXT; index = self->contexts.items[index].inner) {
        const pm_lr_item item = self->contexts.items[index].item;
        for (uint32_t i = 0; i < item.dot; i++) {
            PM_PUSH(self->pool, &self->symbols, bnf->rules.items[item.rule].right[i]);
        }
    }
    add_tokens(self, out);
    pm_text_add(out, ". ");
    pm_bnf_add_symbol(bnf, terminal, out);
}
