#include "corpus/generate/shape.h"

#include "support/digraph.h"

enum {
    PLAIN_WEIGHT = 2400
};

static const look_set operand_looks = LOOKS(LOOK_NAME) | LOOKS(LOOK_LITERAL);

static const pm_index_list *reversed(pm_pool *pool, const pm_index_list *edges, uint32_t count) {
    pm_index_list *reverse = PM_NEW_ARRAY(pool, pm_index_list, count);
    for (uint32_t from = 0; from < count; from++) {
        for (uint32_t i = 0; i < edges[from].count; i++) {
            PM_PUSH(pool, &reverse[edges[from].items[i]], from);
        }
    }
    return reverse;
}

static void find_first_looks(grammar_shape *self) {
    const pm_analysis *analysis = self->normal->analysis;
    for (pm_expr_id id = 0; id < analysis->grammar->exprs.count; id++) {
        node_shape *shape = &self->nodes[id];
        shape->sole_first = shape->greedy_first = PM_NO_SYMBOL;
        uint32_t count = 0;
        PM_FOR_EACH_BIT(terminal, analysis->first[id]) {
            shape->first_looks |= LOOKS(self->lexemes->of_kind[terminal].look);
            shape->sole_first = count++ == 0 ? terminal : PM_NO_SYMBOL;
            if (pm_bitset_has(analysis->greedy, terminal)) {
                shape->greedy_first = terminal;
            }
        }
        shape->first_looks &= ~LOOKS(LOOK_UNWRITABLE);
    }
}

/* Last(x) includes Last(y) for each y that x can end with. */
static void find_last_looks(pm_pool *scratch, grammar_shape *self) {
    const pm_grammar *grammar = self->normal->grammar;
    const pm_bitset *last = pm_bitset_new_array(scratch, grammar->exprs.count, LOOK_COUNT);
    pm_index_list *ends_with = PM_NEW_ARRAY(scratch, pm_index_list, grammar->exprs.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *node = grammar->exprs.items[id];
        pm_bitset_add(last[id], shape_look(self, node));
        for (uint32_t i = self->successors[id].count; i-- > 0;) {
            const pm_expr_id next = self->successors[id].items[i];
            PM_PUSH(scratch, &ends_with[id], next);
            if (node->kind == PM_EXPR_SEQUENCE && !self->normal->analysis->deletable[next]) {
                break;
            }
        }
    }
    pm_digraph_close(scratch, ends_with, grammar->exprs.count, last);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        self->nodes[id].last_looks = (look_set)last[id].words[0] & ~LOOKS(LOOK_UNWRITABLE);
    }
}

static bool begins_everyday(const grammar_shape *self, const pm_expr *node) {
    PM_FOR_EACH_BIT(terminal, self->normal->analysis->first[node->id]) {
        if (self->lexemes->of_kind[terminal].is_everyday) {
            return true;
        }
    }
    return false;
}

static repetition repetition_of(const grammar_shape *self, const pm_expr *node) {
    const look_set first = self->nodes[node->id].first_looks;
    if ((first & LOOKS(LOOK_COMMA)) != 0 || self->nodes[node->id].last_looks == LOOKS(LOOK_COMMA)) {
        return REPEATS_AFTER_COMMAS;
    }
    if ((first & operand_looks) != 0 && (first & LOOKS(LOOK_SELECTOR)) == 0) {
        return REPEATS_CONTENT;
    }
    return first == LOOKS(LOOK_KEYWORD) && node->kind == PM_EXPR_OPTION ? REPEATS_CLAUSES
                                                                        : REPEATS_OPERATORS;
}

/* Authors name the usual alternatives first, and programs are full of names and plain operators. */
static uint32_t weight_of_alternative(const grammar_shape *self, const pm_expr *node,
                                      uint32_t index) {
    const look_set first = self->nodes[node->id].first_looks;
    const uint32_t weight = PLAIN_WEIGHT / (PM_MIN(index, 20) + 2);
    if (first == LOOKS(LOOK_SEMICOLON) || first == LOOKS(LOOK_LINE_END)) {
        return weight / 8;
    }
    if ((first & operand_looks) != 0) {
        return weight * ((first & LOOKS(LOOK_NAME)) != 0 ? 4 : 3);
    }
    if (first == 0) {
        return PLAIN_WEIGHT;
    }
    const bool is_operator = normal_form_is_token(self->normal, node) || index == 0;
    return is_operator && begins_everyday(self, node) ? weight * 4 : weight;
}

static void weigh(grammar_shape *self, const pm_expr *node) {
    const uint32_t *shortest = self->normal->analysis->shortest;
    const bool is_optional = node->kind == PM_EXPR_OPTION || node->kind == PM_EXPR_ITERATION;
    if (!is_optional && node->kind != PM_EXPR_CHOICE) {
        return;
    }
    for (uint32_t i = 0; i < node->children.count; i++) {
        const pm_expr *child = node->children.items[i];
        node_shape *shape = &self->nodes[child->id];
        shape->nests = self->component[child->id] == self->component[node->id] &&
                       (is_optional || shortest[child->id] > shortest[node->id]);
        if (!is_optional) {
            shape->weight = weight_of_alternative(self, child, i);
        } else if (begins_everyday(self, child)) {
            shape->weight = normal_form_is_token(self->normal, child) ? 2 : 8;
        } else {
            shape->weight = 1;
        }
    }
    if (is_optional && self->nodes[node->id].repeats != REPEATS_LINES) {
        self->nodes[node->id].repeats = repetition_of(self, node);
    }
}

const grammar_shape *grammar_shape_new(pm_pool *pool, const normal_form *grammar,
                                       const lexeme_table *lexemes) {
    const uint32_t count = grammar->grammar->exprs.count;
    grammar_shape *self = PM_NEW(pool, grammar_shape);
    self->normal = grammar;
    self->lexemes = lexemes;
    self->successors = normal_form_successors(pool, grammar);
    self->predecessors = reversed(pool, self->successors, count);
    self->component = pm_digraph_components(pool, self->successors, count);
    self->nodes = PM_NEW_ARRAY(pool, node_shape, count);
    pm_pool *scratch = pm_pool_child(pool);
    find_first_looks(self);
    find_last_looks(scratch, self);
    shape_find_lines(scratch, self);
    for (pm_expr_id id = 0; id < count; id++) {
        weigh(self, grammar->grammar->exprs.items[id]);
    }
    shape_find_growth(scratch, self);
    pm_pool_delete(scratch);
    return self;
}
