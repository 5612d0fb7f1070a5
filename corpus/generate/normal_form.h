/* A grammar as the generator reads it: the same language, with lists as iterations even where they
 * were written as recursion, without marks and actions, and with only the tokens it can write. */
#ifndef CORPUS_GENERATE_NORMAL_FORM_H
#define CORPUS_GENERATE_NORMAL_FORM_H

#include "corpus/generate/lexeme_table.h"
#include "grammar/analysis.h"

/* An alternative, or the inside of an option or iteration. */
typedef struct normal_form_branch {
    const pm_expr *written;
    const pm_expr *node;
} normal_form_branch;

typedef struct normal_form {
    const pm_grammar *grammar;
    const pm_analysis *analysis;
    PM_VECTOR(normal_form_branch) branches;
    pm_bitset right_recursive; /* productions whose list costs a level of nesting for each item */
} normal_form;

const normal_form *normal_form_new(pm_pool *pool, const pm_grammar *written,
                                   const lexeme_table *lexemes);

static inline bool normal_form_is_token(const normal_form *self, const pm_expr *node) {
    return node->kind == PM_EXPR_SYMBOL && pm_grammar_is_terminal(self->grammar, node->symbol);
}

/* The body that a nonterminal's node stands for; NULL for any other node. */
static inline const pm_expr *normal_form_callee(const normal_form *self, const pm_expr *node) {
    return node->kind == PM_EXPR_SYMBOL ? self->grammar->symbols.items[node->symbol].body : NULL;
}

static inline const pm_expr *normal_form_root(const normal_form *self) {
    return self->grammar->symbols.items[self->grammar->start].body;
}

static inline bool normal_form_derives(const normal_form *self, const pm_expr *node) {
    return self->analysis->shortest[node->id] != PM_UNDERIVABLE;
}

/* Per node, the nodes that a derivation can enter next. */
const pm_index_list *normal_form_successors(pm_pool *pool, const normal_form *self);

#endif
