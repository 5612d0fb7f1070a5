/* Outside the window that is kept, the parse tree is pruned in two ways:
 *   - a node gives way to a descendant with the same symbol, which shortens recursive lists;
 *   - a symbol that recurs often among siblings marks an iteration, which is cut to one round.
 * The first is sound in any context-free grammar and the second nearly always, so an excerpt is
 * kept only if the referee accepts it. */
#include "corpus/plant/excerpt.h"

#include "corpus/plant/token_edit.h"

enum {
    LEAST_ROUNDS = 4, /* fewer siblings of one symbol may be parts of a fixed phrase */
    SMALL_NODE = 12   /* tokens; not worth pruning */
};

typedef struct pruning {
    pm_pool *pool;
    const pm_node *nodes;
    const token_range *ranges; /* per node */
    uint32_t terminal_count;
    uint32_t *later_siblings; /* per symbol; all 0 between uses */
    token_range window;
    pm_index_list pending;
    PM_VECTOR(token_range) cuts;
} pruning;

static bool is_leaf(const pruning *self, pm_node_index node) {
    return self->nodes[node].symbol < self->terminal_count;
}

static pm_node_index subtree_start(const pruning *self, pm_node_index node) {
    return is_leaf(self, node) ? node : self->nodes[node].link;
}

static const token_range *node_ranges(const pruning *self, uint32_t node_count) {
    token_range *ranges = PM_NEW_ARRAY(self->pool, token_range, node_count);
    pm_token_index next = 0;
    for (pm_node_index node = 0; node < node_count; node++) {
        ranges[node].first = next;
        next += is_leaf(self, node);
        ranges[node] = (token_range){ranges[subtree_start(self, node)].first, next};
    }
    return ranges;
}

static void cut(pruning *self, pm_token_index first, pm_token_index end) {
    if (first < end) {
        PM_PUSH(self->pool, &self->cuts, (token_range){first, end});
    }
}

static pm_node_index smallest_of_same_symbol(const pruning *self, pm_node_index top) {
    pm_node_index best = top;
    for (pm_node_index node = subtree_start(self, top); node < top; node++) {
        if (self->nodes[node].symbol == self->nodes[top].symbol &&
            range_size(self->ranges[node]) < range_size(self->ranges[best])) {
            best = node;
        }
    }
    return best;
}

static pm_node_index deepest_around(const pruning *self, pm_node_index top, token_range kept) {
    pm_node_index best = top;
    pm_node_index parent = top;
    for (pm_node_index after = top; after > subtree_start(self, parent);) {
        const pm_node_index child = after - 1;
        if (self->ranges[child].first > kept.first) {
            after = subtree_start(self, child);
        } else if (self->ranges[child].end >= kept.end) {
            after = parent = child;
            if (self->nodes[child].symbol == self->nodes[top].symbol) {
                best = child;
            }
        } else {
            break;
        }
    }
    return best;
}

/* `siblings` run from right to left, and all lie on one side of the window. */
static void shorten_iterations(pruning *self, const pm_index_list *siblings) {
    for (uint32_t i = 0; i < siblings->count; i++) {
        self->later_siblings[self->nodes[siblings->items[i]].symbol]++;
    }
    pm_node_index round_start = UINT32_MAX; /* of the iteration that is being passed over */
    for (uint32_t i = siblings->count; i-- > 0;) {
        const pm_node_index node = siblings->items[i];
        const pm_symbol_id symbol = self->nodes[node].symbol;
        const uint32_t later = --self->later_siblings[symbol];
        if (round_start == UINT32_MAX && later + 1 >= LEAST_ROUNDS) {
            round_start = node;
        } else if (round_start == UINT32_MAX) {
            PM_PUSH(self->pool, &self->pending, node);
        } else if (later == 0 && symbol == self->nodes[round_start].symbol) {
            cut(self, self->ranges[round_start].first, self->ranges[node].first);
            PM_PUSH(self->pool, &self->pending, node);
            round_start = UINT32_MAX;
        }
    }
}

static void prune(pruning *self, pm_node_index top) {
    const token_range range = self->ranges[top];
    const token_range kept = {PM_MAX(range.first, self->window.first),
                              PM_MIN(range.end, self->window.end)};
    if (range_size(range) <= SMALL_NODE || (kept.first == range.first && kept.end == range.end)) {
        return;
    }
    const pm_node_index node = kept.first < kept.end ? deepest_around(self, top, kept)
                                                     : smallest_of_same_symbol(self, top);
    cut(self, range.first, self->ranges[node].first);
    cut(self, self->ranges[node].end, range.end);
    pm_index_list before = {0};
    pm_index_list behind = {0};
    for (pm_node_index after = node; after > subtree_start(self, node);
         after = subtree_start(self, after - 1)) {
        const token_range child = self->ranges[after - 1];
        pm_index_list *side = child.end <= self->window.first   ? &before
                              : child.first >= self->window.end ? &behind
                                                                : &self->pending;
        PM_PUSH(self->pool, side, after - 1);
    }
    shorten_iterations(self, &before);
    shorten_iterations(self, &behind);
}

static int by_first_token(const void *left, const void *right) {
    const pm_token_index a = ((const token_range *)left)->first;
    const pm_token_index b = ((const token_range *)right)->first;
    return (a > b) - (a < b);
}

/* The token after a cut keeps its own line and indentation, if it had any. */
static text_edit edit_for_cut(const scanned_file *file, token_range range) {
    const pm_offset gap_start = file_gap_start(file, range.end);
    const pm_offset gap_end = file_token_start(file, range.end);
    if (gap_start < gap_end) {
        return (text_edit){file_gap_start(file, range.first), gap_start, ""};
    }
    return (text_edit){file_token_start(file, range.first), gap_end, ""};
}

static pm_source pruned_source(pm_pool *pool, pruning *self, const scanned_file *file) {
    while (self->pending.count > 0) {
        prune(self, self->pending.items[--self->pending.count]);
    }
    if (self->cuts.count > 0) {
        qsort(self->cuts.items, self->cuts.count, sizeof(token_range), by_first_token);
    }
    PM_VECTOR(text_edit) edits = {0};
    for (uint32_t i = 0; i < self->cuts.count;) {
        token_range joined = self->cuts.items[i++];
        while (i < self->cuts.count && self->cuts.items[i].first == joined.end) {
            joined.end = self->cuts.items[i++].end;
        }
        PM_PUSH(self->pool, &edits, edit_for_cut(file, joined));
    }
    return source_edited(pool, &file->source, edits.items, edits.count);
}

void excerpts_cut(pm_pool *pool, const judge *referee, const scanned_file *file, uint32_t tokens,
                  uint32_t most, scanned_list *excerpts) {
    const pm_vocabulary *vocabulary = referee->scanner->vocabulary;
    pruning shared = {.pool = pm_pool_child(pool), .terminal_count = vocabulary->terminal_count};
    const pm_tree tree = judge_tree(shared.pool, referee, file);
    shared.nodes = tree.nodes;
    shared.ranges = node_ranges(&shared, tree.count);
    shared.later_siblings = PM_NEW_ARRAY(shared.pool, uint32_t, vocabulary->symbol_count);
    const uint64_t length = file_end(file);
    const uint64_t count = PM_MIN((length + tokens - 1) / tokens, most);
    for (uint64_t i = 0; i < count && tree.count > 0; i++) {
        pruning one = shared;
        one.pool = pm_pool_child(shared.pool);
        one.window.first = (pm_token_index)(length * i / count);
        one.window.end =
            (pm_token_index)PM_MIN(length * (i + 1) / count, (uint64_t)one.window.first + tokens);
        PM_PUSH(one.pool, &one.pending, tree.count - 1);
        const scanned_file excerpt = judge_scan(pool, referee, pruned_source(pool, &one, file));
        if (judge_accepts(one.pool, referee, &excerpt)) {
            PM_PUSH(pool, excerpts, excerpt);
        }
        pm_pool_delete(one.pool);
    }
    pm_pool_delete(shared.pool);
}
