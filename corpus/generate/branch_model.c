/* A probabilistic grammar, learned by matching each node of the examples' trees against its
 * production and counting the outcome of every decision in contexts of several orders. A draw
 * starts at the highest order and may escape to the next lower, as in prediction by partial
 * matching (Cleary and Witten, 1984). */
#include "corpus/generate/branch_model.h"

#include "support/interner.h"

#include <assert.h>

enum {
    ORDERS = 4,       /* contexts of order 0, the node alone, to 3 */
    ITEMS_APART = 2,  /* longer lists count alike */
    COUNT_WEIGHT = 12 /* a context seen n times escapes to a lower order once in 12 n + 1 */
};

#define NO_MATCH UINT32_MAX

typedef struct tally {
    uint32_t total;
    uint32_t *counts; /* per outcome */
} tally;

struct branch_model {
    pm_pool *pool;
    const normal_form *grammar;
    pm_interner contexts;
    PM_VECTOR(tally) tallies; /* per context */
    tally *of_node;
};

/* A decision, or a call, on the way through one production. */
typedef struct path_step {
    const pm_expr *node;
    uint32_t child; /* the first child that is not yet matched */
    uint32_t items;
    uint32_t outcome;
} path_step;

/* Finds the way through a production that yields the children of one tree node. */
typedef struct matcher {
    pm_pool *pool;
    const pm_tree *tree;
    pm_index_list children;
    PM_VECTOR(path_step) steps;
} matcher;

branch_model *branch_model_new(pm_pool *pool, const normal_form *grammar) {
    branch_model *self = PM_NEW(pool, branch_model);
    *self = (branch_model){.pool = pool,
                           .grammar = grammar,
                           .contexts = {.pool = pool},
                           .of_node = PM_NEW_ARRAY(pool, tally, grammar->grammar->exprs.count)};
    return self;
}

static uint32_t match(matcher *self, const pm_expr *node, uint32_t child);

/* The longest alternative counts. */
static uint32_t match_choice(matcher *self, const pm_expr *node, uint32_t child) {
    const uint32_t start = self->steps.count;
    uint32_t best = NO_MATCH;
    for (uint32_t i = 0; i < node->children.count; i++) {
        const uint32_t kept = self->steps.count;
        PM_PUSH(self->pool, &self->steps, (path_step){node, child, 0, i});
        const uint32_t end = match(self, node->children.items[i], child);
        if (end == NO_MATCH || (best != NO_MATCH && end <= best)) {
            self->steps.count = kept;
            continue;
        }
        best = end;
        memmove(&self->steps.items[start], &self->steps.items[kept],
                (self->steps.count - kept) * sizeof(path_step));
        self->steps.count -= kept - start;
    }
    return best;
}

static uint32_t match_optional(matcher *self, const pm_expr *node, uint32_t child) {
    for (uint32_t items = 0; items == 0 || node->kind == PM_EXPR_ITERATION; items++) {
        const uint32_t kept = self->steps.count;
        PM_PUSH(self->pool, &self->steps, (path_step){node, child, items, 1});
        const uint32_t end = match(self, node->children.items[0], child);
        if (end == NO_MATCH || end == child) {
            self->steps.items[kept].outcome = 0;
            self->steps.count = kept + 1;
            break;
        }
        child = end;
    }
    return child;
}

/* Matches the node from this child on. Returns the first child left over, or NO_MATCH. */
static uint32_t match(matcher *self, const pm_expr *node, uint32_t child) {
    if (node->kind == PM_EXPR_SYMBOL) {
        if (child == self->children.count ||
            self->tree->nodes[self->children.items[child]].symbol != node->symbol) {
            return NO_MATCH;
        }
        PM_PUSH(self->pool, &self->steps, (path_step){node, child, 0, 0});
        return child + 1;
    }
    if (node->kind != PM_EXPR_SEQUENCE) {
        return node->kind == PM_EXPR_CHOICE ? match_choice(self, node, child)
                                            : match_optional(self, node, child);
    }
    for (uint32_t i = 0; i < node->children.count && child != NO_MATCH; i++) {
        child = match(self, node->children.items[i], child);
    }
    return child;
}

typedef struct context_key {
    uint32_t words[4];
} context_key;

/* Order 1 has the site and the count of items; 2 and 3 each add a preceding token. */
static context_key key_of(branch_context at, uint32_t order) {
    const uint32_t before = (order > 1 ? at.before[0] : 0U) << 16 | (order > 2 ? at.before[1] : 0U);
    return (context_key){
        {at.node, at.site, PM_MIN(at.items, ITEMS_APART) * ORDERS + order, before}};
}

static void add_outcome(pm_pool *pool, tally *self, path_step decision) {
    if (self->counts == NULL) {
        self->counts = PM_NEW_ARRAY(pool, uint32_t, decision.node->children.count + 1);
    }
    assert(decision.outcome <= decision.node->children.count);
    self->counts[decision.outcome]++;
    self->total++;
}

static void count_decision(branch_model *self, branch_context at, path_step decision) {
    add_outcome(self->pool, &self->of_node[at.node], decision);
    for (uint32_t order = 1; order < ORDERS; order++) {
        const context_key key = key_of(at, order);
        const uint32_t id = pm_interner_add(&self->contexts, &key, sizeof key);
        if (id == self->tallies.count) {
            PM_PUSH(self->pool, &self->tallies, (tally){0});
        }
        add_outcome(self->pool, &self->tallies.items[id], decision);
    }
}

static pm_node_index first_node_of(const branch_model *self, const pm_tree *tree,
                                   pm_node_index node) {
    return pm_grammar_is_terminal(self->grammar->grammar, tree->nodes[node].symbol)
               ? node
               : tree->nodes[node].link;
}

static void find_children(const branch_model *self, matcher *path, pm_node_index parent) {
    pm_index_list *children = &path->children;
    children->count = 0;
    for (pm_node_index end = parent; end > path->tree->nodes[parent].link;
         end = first_node_of(self, path->tree, end - 1)) {
        PM_PUSH(path->pool, children, end - 1);
    }
    for (uint32_t i = 0; i < children->count / 2; i++) {
        const pm_node_index later = children->items[i];
        children->items[i] = children->items[children->count - 1 - i];
        children->items[children->count - 1 - i] = later;
    }
}

void branch_model_learn(branch_model *self, const pm_tokens *tokens, const pm_tree *tree) {
    const pm_grammar *grammar = self->grammar->grammar;
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_token_index *leaves_before = PM_NEW_ARRAY(scratch, pm_token_index, tree->count + 1);
    pm_expr_id *sites = PM_NEW_ARRAY(scratch, pm_expr_id, tree->count);
    for (pm_node_index node = 0; node < tree->count; node++) {
        leaves_before[node + 1] =
            leaves_before[node] + pm_grammar_is_terminal(grammar, tree->nodes[node].symbol);
    }
    matcher path = {.pool = scratch, .tree = tree};
    for (pm_node_index node = tree->count; node-- > 0;) {
        const pm_expr *body = grammar->symbols.items[tree->nodes[node].symbol].body;
        if (body == NULL) {
            continue;
        }
        find_children(self, &path, node);
        path.steps.count = 0;
        const bool is_matched = match(&path, body, 0) == path.children.count;
        for (uint32_t i = 0; is_matched && i < path.steps.count; i++) {
            const path_step point = path.steps.items[i];
            const bool is_at_end = point.child == path.children.count;
            const pm_node_index child = is_at_end ? node : path.children.items[point.child];
            const pm_token_index next =
                leaves_before[is_at_end ? node : first_node_of(self, tree, child)];
            if (point.node->kind != PM_EXPR_SYMBOL) {
                count_decision(
                    self,
                    branch_context_at(point.node, point.items, sites[node], tokens->kinds, next),
                    point);
            } else {
                sites[child] =
                    next > leaves_before[tree->nodes[node].link] ? point.node->id : sites[node];
            }
        }
    }
    pm_pool_delete(scratch);
}

static uint32_t draw_from(const tally *seen, pm_random *random) {
    uint32_t ticket = pm_random_below(random, seen->total * COUNT_WEIGHT + 1);
    if (ticket == seen->total * COUNT_WEIGHT) {
        return NO_OUTCOME;
    }
    uint32_t outcome = 0;
    for (; ticket >= seen->counts[outcome] * COUNT_WEIGHT; outcome++) {
        ticket -= seen->counts[outcome] * COUNT_WEIGHT;
    }
    return outcome;
}

uint32_t branch_model_draw(const branch_model *self, branch_context at, pm_random *random) {
    const tally *overall = &self->of_node[at.node];
    if (overall->total == 0) {
        return NO_OUTCOME;
    }
    const bool varies = overall->counts[0] < overall->total;
    for (uint32_t order = ORDERS - 1; varies && order > 0; order--) {
        const context_key key = key_of(at, order);
        const uint32_t id = pm_interner_find(&self->contexts, &key, sizeof key);
        const uint32_t outcome =
            id == PM_NOT_INTERNED ? NO_OUTCOME : draw_from(&self->tallies.items[id], random);
        if (outcome != NO_OUTCOME) {
            return outcome;
        }
    }
    return draw_from(overall, random);
}
