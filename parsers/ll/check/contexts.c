/* Searches upwards from a decision through the callers of its production. A vertex is a
 * production that is about to end, with how much of the contested string each of the two
 * branches may have read; a goal is a vertex where both have read all of it. The cheapest path
 * to a goal, counted in tokens before each call, gives the example input. */
#include "ll/check/contexts.h"

#include "grammar/least_cost.h"
#include "support/interner.h"

enum {
    SHOWN_TOKENS = 40,
    STEPS_PER_CALL = 10
};

static uint32_t sum(uint32_t one, uint32_t other) {
    if (one == PM_UNDERIVABLE || other == PM_UNDERIVABLE) {
        return PM_UNDERIVABLE;
    }
    return (uint32_t)PM_MIN((uint64_t)one + other, PM_UNDERIVABLE - 1);
}

/* An edge is a call, from the called production to its caller. */
typedef struct edge {
    const pm_expr *call; /* NULL for an edge that ends the way */
    uint32_t target;
    uint32_t cost;
} edge;

typedef struct way_graph {
    pm_index_list starts; /* per vertex, its first edge */
    PM_VECTOR(edge) edges;
} way_graph;

/* Per vertex, its cheapest edge, with the cost of the whole way; one without a call if none. */
static const edge *cheapest_ways(pm_pool *pool, const way_graph *graph) {
    const uint32_t vertices = graph->starts.count;
    pm_cost_node *nodes = PM_NEW_ARRAY(pool, pm_cost_node, vertices + graph->edges.count);
    uint32_t *numbers = PM_NEW_ARRAY(pool, uint32_t, graph->edges.count);
    for (uint32_t i = 0; i < graph->edges.count; i++) {
        const edge *step = &graph->edges.items[i];
        numbers[i] = vertices + i;
        /* A way through a token that no scanner yields is the last resort, but a way. */
        nodes[vertices + i] = (pm_cost_node){.own_cost = PM_MIN(step->cost, PM_UNDERIVABLE - 1),
                                             .parts = &step->target,
                                             .part_count = step->call != NULL};
    }
    for (uint32_t i = 0; i < vertices; i++) {
        const uint32_t start = graph->starts.items[i];
        const uint32_t end = i + 1 < vertices ? graph->starts.items[i + 1] : graph->edges.count;
        nodes[i] =
            (pm_cost_node){.is_choice = true, .parts = numbers + start, .part_count = end - start};
    }
    const pm_least_costs costs = pm_least_costs_of(pool, nodes, vertices + graph->edges.count);
    edge *best = PM_NEW_ARRAY(pool, edge, vertices);
    for (uint32_t i = 0; i < vertices; i++) {
        if (costs.cost[i] != PM_UNDERIVABLE && graph->edges.items != NULL) {
            best[i] = graph->edges.items[graph->starts.items[i] + costs.best_part[i]];
        }
        best[i].cost = costs.cost[i];
    }
    return best;
}

pm_contexts pm_contexts_new(const pm_ll_work *work, pm_pool *pool) {
    const pm_grammar *grammar = work->grammar;
    pm_contexts self = {pm_prefix_search_new(work, pool),
                        PM_NEW_ARRAY(pool, uint32_t, grammar->exprs.count),
                        PM_NEW_ARRAY(pool, uint32_t, grammar->symbols.count),
                        PM_NEW_ARRAY(pool, const pm_expr *, grammar->symbols.count)};
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        uint32_t before = self.lead_ins[id];
        for (uint32_t i = 0; i < expr->children.count; i++) {
            const pm_expr_id child = expr->children.items[i]->id;
            self.lead_ins[child] = before;
            if (expr->kind == PM_EXPR_SEQUENCE) {
                before = sum(before, work->analysis->shortest[child]);
            }
        }
    }
    way_graph graph = {0};
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        PM_PUSH(pool, &graph.starts, graph.edges.count);
        if (id == grammar->start) {
            PM_PUSH(pool, &graph.edges, (edge){NULL, 0, 0});
            continue;
        }
        for (uint32_t i = 0; i < work->uses[id].count; i++) {
            const pm_expr *call = work->uses[id].items[i];
            PM_PUSH(pool, &graph.edges, (edge){call, call->production, self.lead_ins[call->id]});
        }
    }
    const edge *best = cheapest_ways(pool, &graph);
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        self.distances[id] = best[id].cost;
        self.nearest[id] = best[id].call;
    }
    return self;
}

/* A production that is about to end. Bit i of a branch's `read` says that the branch may have read
 * i tokens of the string by then; once it can have read them all, that is the only bit. */
typedef struct vertex {
    pm_symbol_id production;
    uint32_t read[2];
} vertex;

typedef struct climb {
    pm_contexts *contexts;
    const pm_token_string *tokens;
    pm_pool *pool;
    pm_interner vertices;
    way_graph graph;
} climb;

/* Reads on from `offset` up to the end of the production. */
static uint32_t read_on(climb *self, pm_pool *scratch, const pm_prefix *prefix, uint32_t offset) {
    const pm_token_string *tokens = self->tokens;
    uint32_t read = 0;
    for (;; offset++) {
        read |= (uint32_t)prefix->can_end << offset;
        if (!pm_bitset_has(prefix->next, tokens->tokens[offset])) {
            return read;
        }
        if (offset + 1 == tokens->length) {
            return 1U << tokens->length;
        }
        prefix = pm_prefix_extend(&self->contexts->search, scratch, prefix, tokens->tokens[offset]);
    }
}

static uint32_t read_after(climb *self, pm_pool *scratch, const pm_prefix *rest, uint32_t before) {
    const uint32_t all = 1U << self->tokens->length;
    uint32_t read = before & all;
    for (uint32_t offset = 0; offset < self->tokens->length; offset++) {
        if ((before >> offset & 1) != 0) {
            read |= read_on(self, scratch, rest, offset);
        }
    }
    return (read & all) != 0 ? all : read;
}

static void add_callers(climb *self, vertex callee) {
    pm_prefix_search *search = &self->contexts->search;
    const pm_ll_expr_list *calls = &search->work->uses[callee.production];
    pm_pool *scratch = pm_pool_child(self->pool);
    for (uint32_t i = 0; i < calls->count; i++) {
        const pm_expr *call = calls->items[i];
        const pm_prefix *rest =
            pm_prefix_after(search, scratch, call, pm_ll_body(search->work, call->production));
        const vertex caller = {call->production,
                               {read_after(self, scratch, rest, callee.read[0]),
                                read_after(self, scratch, rest, callee.read[1])}};
        search->steps += STEPS_PER_CALL;
        if (caller.read[0] != 0 && caller.read[1] != 0) {
            const uint32_t target = pm_interner_add(&self->vertices, &caller, sizeof caller);
            PM_PUSH(self->pool, &self->graph.edges,
                    (edge){call, target, self->contexts->lead_ins[call->id]});
        }
    }
    pm_pool_delete(scratch);
}

/* Both branches have read the whole string, perhaps with the end of file after the start symbol. */
static bool is_goal(const climb *self, vertex at) {
    const pm_grammar *grammar = self->contexts->search.work->grammar;
    const uint32_t length = self->tokens->length;
    const bool ends_file = at.production == grammar->start &&
                           self->tokens->tokens[length - 1] == pm_grammar_eof(grammar);
    const uint32_t enough = 1U << (ends_file ? length - 1 : length);
    return (at.read[0] & enough) != 0 && (at.read[1] & enough) != 0;
}

static vertex first_vertex(climb *self, const pm_contest *contest) {
    pm_prefix_search *search = &self->contexts->search;
    const pm_expr *body = pm_ll_body(search->work, contest->decision->production);
    vertex first = {.production = contest->decision->production};
    for (uint32_t i = 0; i < 2; i++) {
        const pm_prefix *prefix =
            pm_branch_prefix(search, self->pool, contest->decision, contest->branches[i], body);
        first.read[i] = read_on(self, self->pool, prefix, 0);
    }
    return first;
}

static void add_chain(const climb *self, const pm_expr *decision, pm_ll_expr_list *chain) {
    const pm_contexts *contexts = self->contexts;
    const edge *best = cheapest_ways(self->pool, &self->graph);
    const pm_expr *last = decision;
    PM_PUSH(contexts->search.pool, chain, decision);
    for (uint32_t at = 0; best[at].call != NULL; at = best[at].target) {
        last = best[at].call;
        PM_PUSH(contexts->search.pool, chain, last);
    }
    while ((last = contexts->nearest[last->production]) != NULL) {
        PM_PUSH(contexts->search.pool, chain, last);
    }
}

bool pm_contexts_find(pm_contexts *self, const pm_contest *contest, pm_ll_expr_list *chain) {
    pm_pool *pool = pm_pool_child(self->search.pool);
    climb up = {
        .contexts = self, .tokens = &contest->tokens, .pool = pool, .vertices = {.pool = pool}};
    const vertex first = first_vertex(&up, contest);
    pm_interner_add(&up.vertices, &first, sizeof first);
    bool is_found = false;
    for (uint32_t next = 0; next < up.vertices.keys.count && (chain != NULL || !is_found); next++) {
        const vertex at = *(const vertex *)up.vertices.keys.items[next].bytes;
        PM_PUSH(pool, &up.graph.starts, up.graph.edges.count);
        if (is_goal(&up, at)) {
            is_found = true;
            PM_PUSH(pool, &up.graph.edges, (edge){NULL, 0, self->distances[at.production]});
        } else if (!pm_prefix_search_is_spent(&self->search)) {
            add_callers(&up, at);
        }
    }
    if (is_found && chain != NULL) {
        add_chain(&up, contest->decision, chain);
        self->search.steps += chain->count;
    }
    pm_pool_delete(pool);
    return is_found;
}

/* ---- Spelling the way out, from its last token backwards ---- */

static void add_shortest_backwards(const pm_ll_work *work, pm_pool *pool, const pm_expr *whole,
                                   pm_index_list *tokens) {
    pm_ll_expr_list pending = {0};
    PM_PUSH(pool, &pending, whole);
    while (pending.count > 0 && tokens->count <= SHOWN_TOKENS) {
        const pm_expr *expr = pending.items[--pending.count];
        if (work->analysis->shortest[expr->id] == 0) {
            continue;
        }
        if (pm_ll_is_terminal(work, expr)) {
            PM_PUSH(pool, tokens, expr->symbol);
        } else if (expr->kind == PM_EXPR_SYMBOL) {
            PM_PUSH(pool, &pending, pm_ll_body(work, expr->symbol));
        } else if (expr->kind == PM_EXPR_CHOICE) {
            PM_PUSH(pool, &pending, expr->children.items[work->analysis->shortest_child[expr->id]]);
        } else {
            for (uint32_t i = 0; i < expr->children.count; i++) {
                PM_PUSH(pool, &pending, expr->children.items[i]);
            }
        }
    }
}

static void add_lead_in_backwards(const pm_ll_work *work, pm_pool *pool, const pm_expr *expr,
                                  pm_index_list *tokens) {
    for (; expr->parent != NULL; expr = expr->parent) {
        const pm_expr *parent = expr->parent;
        uint32_t index = 0;
        while (parent->kind == PM_EXPR_SEQUENCE && parent->children.items[index] != expr) {
            index++;
        }
        while (index-- > 0 && tokens->count <= SHOWN_TOKENS) {
            add_shortest_backwards(work, pool, parent->children.items[index], tokens);
        }
    }
}

const char *pm_contexts_input(const pm_contexts *self, const pm_ll_expr_list *chain) {
    const pm_ll_work *work = self->search.work;
    for (uint32_t i = 0; i < chain->count; i++) {
        if (self->lead_ins[chain->items[i]->id] == PM_UNDERIVABLE) {
            return NULL;
        }
    }
    pm_pool *scratch = pm_pool_child(self->search.pool);
    pm_index_list backwards = {0};
    for (uint32_t i = 0; i < chain->count && backwards.count <= SHOWN_TOKENS; i++) {
        add_lead_in_backwards(work, scratch, chain->items[i], &backwards);
    }
    pm_text text = pm_text_new(work->pool);
    pm_text_add(&text, backwards.count > SHOWN_TOKENS ? "... " : "");
    for (uint32_t i = PM_MIN(backwards.count, SHOWN_TOKENS); i-- > 0;) {
        pm_grammar_add_symbol(work->grammar, backwards.items[i], &text);
        pm_text_add_char(&text, ' ');
    }
    pm_pool_delete(scratch);
    return text.data;
}
