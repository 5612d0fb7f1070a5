#include "harness/parse/tree_text.h"

#include "harness/system/output.h"
#include "runtime/common/message.h"
#include "support/dot.h"

/* Indentation stops growing here, or a deep tree would take quadratic room. */
enum {
    DEEPEST_INDENT = 100
};

enum {
    DRAINED_BYTES = 1 << 20
};

#define NO_NODE UINT32_MAX

typedef struct visit {
    pm_node_index node;
    pm_node_index parent;
    uint32_t depth;
} visit;

/* In preorder. */
typedef struct walk {
    const tree_view *view;
    pm_text *out;
    const pm_node_index *stand_ins; /* NULL where each node stands for itself */
    PM_VECTOR(visit) pending;       /* the last is next */
} walk;

static bool is_leaf(const tree_view *view, pm_node_index index) {
    return view->tree->nodes[index].symbol < view->vocabulary->terminal_count;
}

static pm_node_index subtree_start(const tree_view *view, pm_node_index index) {
    return is_leaf(view, index) ? index : view->tree->nodes[index].link;
}

/* Brackets and separators, whose meaning the tree's shape carries. Operators and keywords stay. */
static bool is_punctuation(const tree_view *view, pm_node_index index) {
    const char *spelling = view->vocabulary->spellings[view->tree->nodes[index].symbol];
    return spelling != NULL && spelling[0] != '\0' && spelling[1] == '\0' &&
           strchr("()[]{},;:.", spelling[0]) != NULL;
}

/* Per node, the node shown in its place, or NO_NODE. */
static const pm_node_index *stand_ins(pm_pool *pool, const tree_view *view) {
    pm_node_index *shown = PM_NEW_ARRAY(pool, pm_node_index, view->tree->count);
    for (pm_node_index index = 0; index < view->tree->count; index++) {
        shown[index] = index;
        if (is_leaf(view, index)) {
            shown[index] = is_punctuation(view, index) ? NO_NODE : index;
            continue;
        }
        uint32_t children = 0;
        uint32_t kept = 0;
        pm_node_index only = NO_NODE;
        for (pm_node_index end = index; end > view->tree->nodes[index].link;
             end = subtree_start(view, end - 1)) {
            children++;
            if (shown[end - 1] != NO_NODE) {
                kept++;
                only = shown[end - 1];
            }
        }
        /* `[1]` and `{}` keep their nodes: the brackets were all that said what they are. */
        if (children == 0 && index + 1 < view->tree->count) {
            shown[index] = NO_NODE;
        } else if (children == 1 && kept == 1) {
            shown[index] = only;
        }
    }
    return shown;
}

static void plan_visit(walk *self, visit planned) {
    if (self->stand_ins != NULL) {
        planned.node = self->stand_ins[planned.node];
    }
    if (planned.node != NO_NODE) {
        PM_PUSH(self->out->pool, &self->pending, planned);
    }
}

static walk walk_begin(const tree_view *view, pm_text *out) {
    walk self = {view, out, .stand_ins = view->is_abstract ? stand_ins(out->pool, view) : NULL};
    if (view->tree->count > 0) {
        plan_visit(&self, (visit){view->tree->count - 1, NO_NODE, 0});
    }
    return self;
}

static bool walk_on(walk *self, visit *next) {
    const tree_view *view = self->view;
    if (self->pending.count == 0) {
        return false;
    }
    if (view->drain != NULL && self->out->length >= DRAINED_BYTES) {
        view->drain(view->drain_context);
    }
    *next = self->pending.items[--self->pending.count];
    for (pm_node_index end = next->node; end > subtree_start(view, next->node);
         end = subtree_start(view, end - 1)) {
        plan_visit(self, (visit){end - 1, next->node, next->depth + 1});
    }
    return true;
}

static pm_message label_of(const tree_view *view, pm_node_index index) {
    const pm_node node = view->tree->nodes[index];
    pm_message label = {0};
    pm_message_add_symbol(&label, view->vocabulary, node.symbol);
    if (is_leaf(view, index) && node.link == PM_NO_TOKEN) {
        pm_message_add(&label, " (inserted)");
    } else if (is_leaf(view, index) && view->vocabulary->spellings[node.symbol] == NULL) {
        pm_message_add(&label, " ");
        pm_message_add_source(&label, view->source->text + view->tokens->offsets[node.link],
                              view->tokens->lengths[node.link]);
    }
    return label;
}

void tree_add_text(const tree_view *view, pm_text *out) {
    walk nodes = walk_begin(view, out);
    for (visit next; walk_on(&nodes, &next);) {
        pm_text_add_repeated(out, ' ', 2 * PM_MIN(next.depth, DEEPEST_INDENT));
        if (next.depth > DEEPEST_INDENT) {
            pm_text_format(out, "[%u] ", next.depth);
        }
        const pm_message label = label_of(view, next.node);
        pm_text_format(out, "%s\n", label.text);
    }
}

static void add_json_leaf(const tree_view *view, pm_token_index token, pm_locator *locator,
                          pm_text *out) {
    if (token == PM_NO_TOKEN) {
        pm_text_add(out, ", \"inserted\": true}");
        return;
    }
    const pm_offset offset = view->tokens->offsets[token];
    const pm_position position = pm_locator_find(locator, offset);
    pm_text_add(out, ", \"text\": ");
    add_json(out, json_of_bytes(view->source->text + offset, view->tokens->lengths[token]));
    pm_text_format(out, ", \"line\": %u, \"column\": %u}", position.line, position.column);
}

/* Written as it is walked: as Jansson values, a large tree would take gigabytes. */
void tree_add_json(const tree_view *view, pm_text *out) {
    walk nodes = walk_begin(view, out);
    pm_locator locator = {.source = view->source};
    pm_text_add(out, nodes.pending.count == 0 ? "null" : "");
    for (visit next; walk_on(&nodes, &next);) {
        const pm_node node = view->tree->nodes[next.node];
        pm_text_add(out, "{\"symbol\": ");
        add_json(out, json_of_text(view->vocabulary->names[node.symbol]));
        uint32_t open = next.depth;
        if (is_leaf(view, next.node)) {
            add_json_leaf(view, node.link, &locator, out);
        } else {
            pm_text_add(out, ", \"children\": [");
            open++;
        }
        const uint32_t left = nodes.pending.count;
        const uint32_t depth_after = left > 0 ? nodes.pending.items[left - 1].depth : 0;
        for (; open > depth_after; open--) {
            pm_text_add(out, "]}");
        }
        pm_text_add(out, left > 0 && depth_after <= next.depth ? ", " : "");
    }
}

void tree_add_dot(const tree_view *view, pm_text *out) {
    walk nodes = walk_begin(view, out);
    pm_text_add(
        out, "digraph tree {\n  ordering=out;\n  node [fontname=\"Helvetica\", shape=plaintext];\n"
             "  edge [arrowhead=none];\n");
    for (visit next; walk_on(&nodes, &next);) {
        const pm_message label = label_of(view, next.node);
        pm_text_format(out, "  n%u [label=\"", next.node);
        pm_dot_add_text(out, label.text);
        pm_text_add(out, is_leaf(view, next.node) ? "\", shape=box];\n" : "\"];\n");
        if (next.parent != NO_NODE) {
            pm_text_format(out, "  n%u -> n%u;\n", next.parent, next.node);
        }
    }
    pm_text_add(out, "}\n");
}
