/* A leftmost derivation with an explicit stack, so that it can be paused, saved and taken back.
 *
 * One path from the start symbol carries the size that was asked for to the main list, which goes
 * on until that is reached. Everything else is as long and as deep as such things are in real code.
 */
#ifndef CORPUS_GENERATE_DERIVATION_H
#define CORPUS_GENERATE_DERIVATION_H

#include "corpus/generate/branch_model.h"
#include "corpus/generate/coverage.h"
#include "corpus/generate/writer.h"

typedef uint64_t precedence_set; /* a bit for each level; the last stands for all higher ones */

/* A node that is still to be derived, and where it stands. */
typedef struct task {
    const pm_expr *node;   /* NULL for the end of a line, which began at token `count` */
    uint32_t until;        /* the length of text to grow to, or 0 for a natural size */
    uint32_t count;        /* the items of a list so far */
    uint32_t depth;        /* in productions */
    pm_expr_id site;       /* as in a branch_context */
    uint32_t begun;        /* the token at which its production began */
    precedence_set barred; /* see operators.c */
    uint8_t indent;
    uint8_t block_depth;
    uint8_t nesting;      /* since the line began */
    uint8_t enclosed;     /* an enclosure */
    uint8_t break_before; /* the line_break that was wanted when the line began */
    bool is_steered;      /* it was reached along its route */
    bool hangs;
} task;

typedef PM_VECTOR(task) task_list;

typedef struct text_place {
    uint32_t token;
    uint32_t offset;
} text_place;

/* Besides the stack and the writer's state, all that must be restored to go on from earlier. */
typedef struct derivation_state {
    pm_symbol_id avoided;     /* a greedy token that was just passed over, or PM_NO_SYMBOL */
    uint32_t declined_weight; /* of the operators passed over since the last token */
    uint32_t main_until;      /* tells the main list from those that grow inside it; 0 before it */
    text_place latest_item;   /* where its latest item began */
} derivation_state;

typedef struct derivation {
    pm_pool *pool;
    const grammar_shape *shape;
    const branch_model *model;
    coverage *covered;
    writer *out;
    pm_random *random;
    uint32_t size;
    uint32_t max_depth;
    bool lists_ignore_depth; /* right-recursive ones may be longer than max_depth */
    bool may_end_early;      /* to reach what lies beside the way to the main list */
    uint64_t steps_left;     /* then it ends as soon as it can */
    task_list stack;
    derivation_state state;
} derivation;

void derivation_begin(derivation *self);
/* Goes on until so many tokens have been written in all. False once the program is complete. */
bool derivation_advance(derivation *self, uint32_t token_count);

/* The decisions, in decisions.c. */
const pm_expr *decide_alternative(derivation *self, const task *choice);
/* For an option, or one more item of an iteration. */
bool decide_to_enter(derivation *self, const task *optional);
bool must_end_soon(const derivation *self, const task *current);

/* Keeping to %nonassoc, in operators.c. */

/* The precedences that a list cannot go on with. It has just been taken off the stack. */
precedence_set operators_barred_in(const derivation *self, const task *list);
/* The same for a choice among the items of the list on top of the stack; none for other choices. */
precedence_set operators_barred_for(const derivation *self, const task *choice);

/* Whether the item, or each of its alternatives, begins with an operator that is barred. */
bool operators_bar(const derivation *self, precedence_set barred, const pm_expr *item);

/* The list on top of the stack goes on with this item, or with this alternative of its item. */
void operators_note(derivation *self, const pm_expr *list, const pm_expr *item);

static inline const node_shape *shape_of(const derivation *self, const pm_expr *node) {
    return &self->shape->nodes[node->id];
}

static inline uint32_t derivation_room(const derivation *self, uint32_t until) {
    return until > self->out->state.length ? until - self->out->state.length : 0;
}

#endif
