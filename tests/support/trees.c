#include "tests/support/trees.h"

/* Subtrees nest, and the start symbol spans them all. */
static bool is_well_formed(const pm_grammar *grammar, const pm_tree *tree) {
    for (pm_node_index parent = 0; parent < tree->count; parent++) {
        if (pm_grammar_is_terminal(grammar, tree->nodes[parent].symbol)) {
            continue;
        }
        pm_node_index first = parent;
        while (first > tree->nodes[parent].link) {
            const pm_node child = tree->nodes[first - 1];
            first = pm_grammar_is_terminal(grammar, child.symbol) ? first - 1 : child.link;
        }
        if (first != tree->nodes[parent].link) {
            return false;
        }
    }
    return tree->count > 0 && tree->nodes[tree->count - 1].symbol == grammar->start &&
           tree->nodes[tree->count - 1].link == 0;
}

static bool leaves_are_the_edited_input(const pm_grammar *grammar, const pm_tokens *tokens,
                                        const pm_result *result) {
    const pm_edit *edit = result->edits.items;
    uint32_t edits_left = result->edits.count;
    pm_token_index next = 0;
    for (pm_node_index i = 0; i < result->tree.count; i++) {
        const pm_node node = result->tree.nodes[i];
        for (; edits_left > 0 && edit->token == next && edit->kind == PM_EDIT_DELETE; next++) {
            edit++, edits_left--;
        }
        if (!pm_grammar_is_terminal(grammar, node.symbol)) {
            continue;
        }
        if (edits_left > 0 && edit->token == next) {
            if (node.link != PM_NO_TOKEN || node.symbol != edit->inserted) {
                return false;
            }
            edit++, edits_left--;
        } else if (node.link != next || node.symbol != tokens->kinds[next++]) {
            return false;
        }
    }
    return edits_left == 0 && next + 1 == tokens->count;
}

bool tree_fits_edited_input(const pm_grammar *grammar, const pm_tokens *tokens,
                            const pm_result *result) {
    return is_well_formed(grammar, &result->tree) &&
           leaves_are_the_edited_input(grammar, tokens, result);
}
