/* Layout from shape: which lists are lists of lines, and what is indented. */
#include "corpus/generate/shape.h"

enum {
    KEYWORDS_OF_STATEMENTS = 3
};

static uint32_t first_keyword_count(const grammar_shape *self, const pm_expr *node) {
    uint32_t count = 0;
    PM_FOR_EACH_BIT(terminal, self->normal->analysis->first[node->id]) {
        count += self->lexemes->of_kind[terminal].look == LOOK_KEYWORD;
    }
    return count;
}

/* Items that a terminator ends or separates, or that begin with many keywords and hold more of
 * their kind, as statements without terminators do and modifiers do not. */
static bool lists_lines(const grammar_shape *self, const pm_expr *list) {
    const look_set terminators = LOOKS(LOOK_SEMICOLON) | LOOKS(LOOK_LINE_END);
    const look_set first = self->nodes[list->id].first_looks;
    const look_set last = self->nodes[list->id].last_looks;
    if (((first | last) & LOOKS(LOOK_COMMA)) != 0) {
        return false;
    }
    if ((first & ~terminators) == 0 || (last & terminators) != 0 ||
        last == LOOKS(LOOK_CLOSE_BRACE)) {
        return true;
    }
    const bool is_recursive =
        self->component[list->id] == self->component[list->children.items[0]->id];
    return is_recursive && (first & LOOKS(LOOK_NAME)) != 0 &&
           first_keyword_count(self, list) >= KEYWORDS_OF_STATEMENTS;
}

static bool has_tokens(const grammar_shape *self, const pm_expr *sequence) {
    for (uint32_t i = 0; i < sequence->children.count; i++) {
        if (normal_form_is_token(self->normal, sequence->children.items[i])) {
            return true;
        }
    }
    return false;
}

/* A block is a list of lines, or whatever adds no token of its own to a block. */
static void find_blocks(pm_pool *scratch, grammar_shape *self, pm_index_list pending) {
    while (pending.count > 0) {
        const pm_index_list users = self->predecessors[pending.items[--pending.count]];
        for (uint32_t i = 0; i < users.count; i++) {
            const pm_expr *user = shape_node(self, users.items[i]);
            const bool passes_it_on = user->kind == PM_EXPR_SEQUENCE
                                          ? !has_tokens(self, user)
                                          : user->kind != PM_EXPR_ITERATION &&
                                                (user->kind != PM_EXPR_CHOICE ||
                                                 self->normal->analysis->deletable[user->id]);
            if (passes_it_on && !self->nodes[user->id].is_block) {
                self->nodes[user->id].is_block = true;
                PM_PUSH(scratch, &pending, user->id);
            }
        }
    }
}

static bool is_only_terminated(const grammar_shape *self, const pm_expr *sequence) {
    uint32_t others = 0;
    for (uint32_t i = 0; i < sequence->children.count; i++) {
        others += shape_look(self, sequence->children.items[i]) != LOOK_SEMICOLON;
    }
    return others == 1;
}

/* The nodes that can make up a whole item of a list of lines. */
static pm_bitset find_statements(pm_pool *scratch, const grammar_shape *self,
                                 pm_index_list pending) {
    const pm_bitset statements = pm_bitset_new(scratch, self->normal->grammar->exprs.count);
    while (pending.count > 0) {
        const pm_index_list parts = self->successors[pending.items[--pending.count]];
        for (uint32_t i = 0; i < parts.count; i++) {
            const pm_expr *part = shape_node(self, parts.items[i]);
            if (pm_bitset_has(statements, part->id)) {
                continue;
            }
            pm_bitset_add(statements, part->id);
            if (part->kind != PM_EXPR_SEQUENCE || is_only_terminated(self, part)) {
                PM_PUSH(scratch, &pending, part->id);
            }
        }
    }
    return statements;
}

static bool hangs_after(const grammar_shape *self, const pm_expr *before, const pm_expr *node,
                        pm_bitset statements) {
    const token_look look = shape_look(self, before);
    const pm_expr *callee = normal_form_callee(self->normal, node);
    return (look == LOOK_KEYWORD || look == LOOK_CLOSER || look == LOOK_COLON) && callee != NULL &&
           pm_bitset_has(statements, callee->id) && first_keyword_count(self, callee) > 1;
}

/* The X of `X {";" X}`. */
static bool heads_lines(const grammar_shape *self, const pm_expr *sequence, uint32_t index) {
    if (index + 1 == sequence->children.count ||
        normal_form_is_token(self->normal, sequence->children.items[index])) {
        return false;
    }
    const node_shape *next = &self->nodes[sequence->children.items[index + 1]->id];
    return next->repeats == REPEATS_LINES && next->first_looks == LOOKS(LOOK_SEMICOLON);
}

static enclosure enclosure_after(token_look look, enclosure before) {
    switch (look) {
    case LOOK_OPENER:
        return ENCLOSED_BY_BRACKETS;
    case LOOK_OPEN_BRACE:
        return ENCLOSED_BY_BRACES;
    case LOOK_CLOSER:
    case LOOK_CLOSE_BRACE:
        return ENCLOSED_AS_PARENT;
    default:
        return before;
    }
}

static void lay_out_sequence(grammar_shape *self, const pm_expr *sequence, pm_bitset statements) {
    pm_expr *const *children = sequence->children.items;
    const uint32_t count = sequence->children.count;
    const bool frames = has_tokens(self, sequence);
    enclosure inside = ENCLOSED_AS_PARENT;
    for (uint32_t i = 0; i < count; i++) {
        node_shape *shape = &self->nodes[children[i]->id];
        const token_look look = shape_look(self, children[i]);
        const enclosure after = enclosure_after(look, inside);
        shape->enclosed = after == inside ? inside : ENCLOSED_AS_PARENT;
        inside = after;
        if (shape->enclosed == ENCLOSED_BY_BRACKETS) {
            continue;
        }
        const bool is_lines = shape->is_block || heads_lines(self, sequence, i);
        shape->hangs =
            !is_lines && i > 0 && hangs_after(self, children[i - 1], children[i], statements);
        shape->is_line = shape->hangs || is_lines || self->nodes[sequence->id].is_block;
        /* Clauses such as `elseif` follow a block, and stand level with what that is part of. */
        const bool is_clauses =
            i > 0 && self->nodes[children[i - 1]->id].is_block && shape->sole_first != PM_NO_SYMBOL;
        shape->indents = shape->hangs || shape->enclosed == ENCLOSED_BY_BRACES ||
                         (is_lines && frames && i > 0 && !is_clauses);
        if (is_lines && frames) {
            shape->enclosed = ENCLOSED_BY_NOTHING;
        }
    }
    self->nodes[sequence->id].is_bracketed_block =
        count > 2 && normal_form_is_token(self->normal, children[0]) &&
        normal_form_is_token(self->normal, children[count - 1]) &&
        self->nodes[children[1]->id].indents;
}

static void find_compounds(pm_pool *scratch, grammar_shape *self) {
    const uint32_t count = self->normal->grammar->exprs.count;
    uint32_t *compound_parts = PM_NEW_ARRAY(scratch, uint32_t, count);
    pm_index_list pending = {0};
    for (pm_expr_id id = 0; id < count; id++) {
        if (self->nodes[id].indents) {
            self->nodes[id].is_compound = true;
            PM_PUSH(scratch, &pending, id);
        }
    }
    while (pending.count > 0) {
        const pm_index_list users = self->predecessors[pending.items[--pending.count]];
        for (uint32_t i = 0; i < users.count; i++) {
            const pm_expr *user = shape_node(self, users.items[i]);
            const bool always =
                user->kind == PM_EXPR_CHOICE
                    ? ++compound_parts[user->id] == self->successors[user->id].count
                    : user->kind == PM_EXPR_SEQUENCE || user->kind == PM_EXPR_SYMBOL;
            if (always && !self->nodes[user->id].is_compound) {
                self->nodes[user->id].is_compound = true;
                PM_PUSH(scratch, &pending, user->id);
            }
        }
    }
}

static pm_index_list find_lists_of_lines(pm_pool *scratch, grammar_shape *self) {
    pm_index_list lists = {0};
    for (pm_expr_id id = 0; id < self->normal->grammar->exprs.count; id++) {
        if (shape_node(self, id)->kind == PM_EXPR_ITERATION &&
            lists_lines(self, shape_node(self, id))) {
            self->nodes[id].repeats = REPEATS_LINES;
            self->nodes[id].is_block = true;
            self->nodes[shape_node(self, id)->children.items[0]->id].is_line = true;
            PM_PUSH(scratch, &lists, id);
        }
    }
    return lists;
}

void shape_find_lines(pm_pool *scratch, grammar_shape *self) {
    const pm_index_list lists = find_lists_of_lines(scratch, self);
    pm_index_list same_lists = {0};
    PM_APPEND(scratch, &same_lists, lists);
    find_blocks(scratch, self, lists);
    const pm_bitset statements = find_statements(scratch, self, same_lists);
    for (pm_expr_id id = 0; id < self->normal->grammar->exprs.count; id++) {
        if (shape_node(self, id)->kind == PM_EXPR_SEQUENCE) {
            lay_out_sequence(self, shape_node(self, id), statements);
        }
    }
    find_compounds(scratch, self);
}
