/* What each node of a normal form is for, guessed from the grammar's shape and its tokens' looks:
 * where lines begin, which branches are usual, and where a program can grow. */
#ifndef CORPUS_GENERATE_SHAPE_H
#define CORPUS_GENERATE_SHAPE_H

#include "corpus/generate/normal_form.h"

typedef uint32_t look_set; /* of bits 1 << token_look */

#define LOOKS(look) (1U << (look))

typedef enum enclosure {
    ENCLOSED_AS_PARENT,
    ENCLOSED_BY_NOTHING,
    ENCLOSED_BY_BRACKETS,
    ENCLOSED_BY_BRACES
} enclosure;

/* Of options and iterations. */
typedef enum repetition {
    REPEATS_OPERATORS, /* an operator or suffix, which competes with the others after an operand */
    REPEATS_LINES,     /* statements, declarations */
    REPEATS_AFTER_COMMAS,
    REPEATS_CONTENT, /* what is nearly always there: arguments, members */
    REPEATS_CLAUSES  /* what a keyword begins */
} repetition;

typedef struct node_shape {
    look_set first_looks;
    look_set last_looks;
    repetition repeats;
    /* Layout. */
    enclosure enclosed;
    bool is_block; /* consists of lines */
    bool is_line;  /* has lines of its own, unless it is empty */
    bool indents;
    bool hangs; /* the statement that another one governs */
    bool is_bracketed_block;
    /* Likelihood. */
    uint32_t weight;           /* against other alternatives or operators */
    bool nests;                /* a branch that makes room for its own production again */
    bool is_compound;          /* always holds a block or another statement */
    pm_symbol_id sole_first;   /* the one token it can begin with, or PM_NO_SYMBOL */
    pm_symbol_id greedy_first; /* a greedy one among those, or PM_NO_SYMBOL */
    /* Growth. Following ever larger values leads to the list that suits long programs best. */
    uint32_t growth;
    bool is_unbounded;
} node_shape;

typedef struct grammar_shape {
    const normal_form *normal;
    const lexeme_table *lexemes;
    const pm_index_list *successors;
    const pm_index_list *predecessors;
    const uint32_t *component; /* equal for nodes that reach each other */
    node_shape *nodes;
    const pm_expr *main_list; /* where the start symbol grows; NULL if it reaches no list */
} grammar_shape;

const grammar_shape *grammar_shape_new(pm_pool *pool, const normal_form *grammar,
                                       const lexeme_table *lexemes);

static inline const pm_expr *shape_node(const grammar_shape *self, pm_expr_id id) {
    return self->normal->grammar->exprs.items[id];
}

/* LOOK_UNWRITABLE unless the node is a token. */
static inline token_look shape_look(const grammar_shape *self, const pm_expr *node) {
    return normal_form_is_token(self->normal, node) ? self->lexemes->of_kind[node->symbol].look
                                                    : LOOK_UNWRITABLE;
}

/* Its stages, in this order: shape_lines.c, then shape_growth.c. */
void shape_find_lines(pm_pool *scratch, grammar_shape *self);
void shape_find_growth(pm_pool *scratch, grammar_shape *self);

#endif
