/* Builds the decision tree for one LL(1) conflict. The competing branches read tokens in step,
 * depth first. A token that only one of them can read is a leaf; one that several can read leads
 * to a test of the token after it. So the tree is deep only where branches overlap, and First_k
 * is never listed. It fails if two branches share as many tokens as it may look at, or end of file.
 */
#include "ll/lookahead.h"

#include <assert.h>

/* An edge becomes generated code, so it counts for more than visiting a node. */
enum {
    STEPS_PER_EDGE = 40
};

typedef struct builder {
    pm_prefix_search *search;
    pm_interner *nodes;
    uint32_t most;
    pm_token_string read;
    pm_lookahead found;
} builder;

/* The default branch, for tokens without an edge. A branch that read the string within its own
 * production is preferred, as it is right in every context; then the one with the most tokens,
 * as that leaves the fewest edges. */
static pm_branch likeliest(const pm_rival_list *rivals) {
    const pm_rival *best = &rivals->items[0];
    for (uint32_t i = 1; i < rivals->count; i++) {
        const pm_rival *rival = &rivals->items[i];
        const bool has_more =
            pm_bitset_count(rival->prefix->next) > pm_bitset_count(best->prefix->next);
        if ((rival->local == NULL) == (best->local == NULL) ? has_more : rival->local != NULL) {
            best = rival;
        }
    }
    return best->branch;
}

static pm_lookahead_id tell_apart(builder *self, const pm_rival_list *before, pm_symbol_id token);

static pm_lookahead_id add_node(builder *self, pm_pool *scratch, const pm_rival_list *rivals) {
    const pm_bitset tokens = pm_bitset_copy(scratch, rivals->items[0].prefix->next);
    for (uint32_t i = 1; i < rivals->count; i++) {
        pm_bitset_unite(tokens, rivals->items[i].prefix->next);
    }
    pm_lookahead_node *node = pm_pool_allocate(
        scratch, 1, sizeof *node + pm_bitset_count(tokens) * sizeof(pm_lookahead_edge));
    node->distance = self->read.length;
    node->otherwise = likeliest(rivals);
    PM_FOR_EACH_BIT(token, tokens) {
        const pm_rival_list able = pm_rivals_for(self->search, scratch, rivals, token);
        if (able.count > 1) {
            const pm_lookahead_id deeper = tell_apart(self, &able, token);
            if (self->found.outcome != PM_LOOKAHEAD_DECIDES) {
                return 0;
            }
            node->edges[node->edge_count++] = (pm_lookahead_edge){token, false, deeper};
        } else if (able.count == 1 && able.items[0].branch != node->otherwise) {
            node->edges[node->edge_count++] =
                (pm_lookahead_edge){token, true, able.items[0].branch};
        }
    }
    const uint32_t known = self->nodes->keys.count;
    const pm_lookahead_id id = pm_interner_add(
        self->nodes, node, sizeof *node + node->edge_count * sizeof(pm_lookahead_edge));
    self->search->steps += id == known ? STEPS_PER_EDGE * node->edge_count : 0;
    return id;
}

/* The node that decides once all the rivals have read the token. */
static pm_lookahead_id tell_apart(builder *self, const pm_rival_list *before, pm_symbol_id token) {
    pm_prefix_search *search = self->search;
    assert(before->count > 1 && self->read.length < PM_MAX_LOOKAHEAD);
    self->read.tokens[self->read.length++] = token;
    if (self->read.length == self->most || token == pm_grammar_eof(search->work->grammar)) {
        self->found = (pm_lookahead){.outcome = PM_LOOKAHEAD_FAILS, .shared = self->read};
        return 0;
    }
    if (self->read.length > self->found.shared.length) {
        self->found.shared = self->read;
    }
    if (pm_prefix_search_is_spent(search)) {
        self->found.outcome = PM_LOOKAHEAD_STOPPED;
        return 0;
    }
    pm_pool *scratch = pm_pool_child(search->pool);
    pm_rival_list rivals = pm_rivals_for(search, scratch, before, token);
    pm_rivals_read(search, scratch, &rivals, token);
    for (uint32_t i = 0; i < rivals.count; i++) {
        self->found.depends_on_context |= rivals.items[i].local == NULL;
    }
    self->found.depends_on_context |= pm_bitset_has(search->work->analysis->greedy, token);
    const pm_lookahead_id node = add_node(self, scratch, &rivals);
    pm_pool_delete(scratch);
    self->read.length--;
    return node;
}

pm_lookahead pm_lookahead_build(pm_prefix_search *search, pm_interner *nodes,
                                const pm_rival_list *rivals, pm_symbol_id token, uint32_t most) {
    builder self = {.search = search, .nodes = nodes, .most = most};
    const pm_lookahead_id root = tell_apart(&self, rivals, token);
    self.found.root = root;
    return self.found;
}
