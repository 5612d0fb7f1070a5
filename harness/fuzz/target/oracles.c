#include "oracles.h"

const char *flaw_of_tokens(const pm_tokens *tokens, uint32_t terminal_count, uint32_t length,
                           bool may_be_empty) {
    const uint32_t last = tokens->count - 1;
    if (tokens->count == 0 || tokens->kinds[last] != terminal_count - 1 ||
        tokens->offsets[last] != length || tokens->lengths[last] != 0) {
        return "does not end with end of file";
    }
    for (pm_token_index i = 0; i < last; i++) {
        if (tokens->kinds[i] >= terminal_count - 1) {
            return "gives a token of an unknown kind";
        }
        if ((tokens->lengths[i] == 0 && !may_be_empty) ||
            (uint64_t)tokens->offsets[i] + tokens->lengths[i] > tokens->offsets[i + 1]) {
            return "gives tokens that are empty or overlap";
        }
    }
    return NULL;
}

const char *flaw_of_errors(const pm_errors *errors, uint32_t token_count, uint32_t length) {
    for (uint32_t i = 0; i < errors->count; i++) {
        const pm_error *error = &errors->items[i];
        if (error->offset > length ||
            (error->token != PM_NO_TOKEN && error->token >= token_count)) {
            return "reports an error outside the input";
        }
        if (i > 0 && error->offset < error[-1].offset) {
            return "reports errors out of order";
        }
        if (error->message >= errors->messages_size || pm_errors_message(errors, i)[0] == '\0') {
            return "reports an error without a message";
        }
    }
    return NULL;
}

const char *flaw_of_edits(const pm_edits *edits, const pm_request *request) {
    const pm_token_index end = request->tokens->count - 1;
    for (uint32_t i = 0; i < edits->count; i++) {
        const pm_edit *edit = &edits->items[i];
        const bool inserts = edit->kind == PM_EDIT_INSERT;
        if (edit->token > end || (edit->token == end && !inserts)) {
            return "edits a token outside the input";
        }
        if (inserts &&
            (edit->inserted == 0 || edit->inserted >= request->vocabulary->terminal_count - 1)) {
            return "inserts a token that cannot be written";
        }
    }
    return NULL;
}

/* Going back from a node child by child must arrive exactly at the first node of its subtree. */
static bool children_fill(const pm_tree *tree, pm_node_index parent, uint32_t terminal_count) {
    const pm_node_index first = tree->nodes[parent].link;
    pm_node_index end = parent;
    while (end > first) {
        const pm_node *child = &tree->nodes[end - 1];
        end = child->symbol < terminal_count ? end - 1 : child->link;
    }
    return end == first;
}

const char *flaw_of_tree(const pm_tree *tree, const pm_request *request, pm_symbol_id start,
                         bool is_accepted) {
    const pm_vocabulary *vocabulary = request->vocabulary;
    const pm_token_index end = request->tokens->count - 1;
    if (tree->count == 0 || tree->nodes[tree->count - 1].symbol != start ||
        tree->nodes[tree->count - 1].link != 0) {
        return "builds a tree that does not hang from the start symbol";
    }
    pm_token_index next = 0;
    for (pm_node_index i = 0; i < tree->count; i++) {
        const pm_node node = tree->nodes[i];
        if (node.symbol >= vocabulary->symbol_count) {
            return "builds a node of an unknown symbol";
        }
        if (node.symbol >= vocabulary->terminal_count) {
            if (!children_fill(tree, i, vocabulary->terminal_count)) {
                return "builds subtrees that overlap";
            }
        } else if (node.link != PM_NO_TOKEN || is_accepted) {
            if (node.link >= end || node.link < next || (is_accepted && node.link != next) ||
                request->tokens->kinds[node.link] != node.symbol) {
                return "builds leaves that are not the tokens in their order";
            }
            next = node.link + 1;
        }
    }
    return is_accepted && next != end ? "leaves tokens out of its tree" : NULL;
}
