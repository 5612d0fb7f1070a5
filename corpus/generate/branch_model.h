/* How example programs decide at each choice, option and iteration of a normal form. */
#ifndef CORPUS_GENERATE_BRANCH_MODEL_H
#define CORPUS_GENERATE_BRANCH_MODEL_H

#include "corpus/generate/normal_form.h"

#define NO_OUTCOME UINT32_MAX

/* Where a decision is made. */
typedef struct branch_context {
    pm_expr_id node;
    uint32_t items; /* of an iteration, so far */
    /* The innermost call that has a token in front of it in its production. It tells a condition
     * from an argument, however many levels of precedence lie between. */
    pm_expr_id site;
    pm_token_kind before[2]; /* the latest first */
} branch_context;

typedef struct branch_model branch_model;

branch_model *branch_model_new(pm_pool *pool, const normal_form *grammar);

/* Productions that the normal form has turned from recursion into a list teach nothing. */
void branch_model_learn(branch_model *self, const pm_tokens *tokens, const pm_tree *tree);

/* The index of an alternative, or 1 to enter and 0 to pass over. NO_OUTCOME if the examples never
 * decide here, and now and then if they seldom do. */
uint32_t branch_model_draw(const branch_model *self, branch_context at, pm_random *random);

static inline branch_context branch_context_at(const pm_expr *node, uint32_t items, pm_expr_id site,
                                               const pm_token_kind *kinds, pm_token_index next) {
    return (branch_context){
        node->id, items, site, {next > 0 ? kinds[next - 1] : 0, next > 1 ? kinds[next - 2] : 0}};
}

#endif
