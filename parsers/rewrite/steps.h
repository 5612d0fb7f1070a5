/* The steps of a rewrite. */
#ifndef PM_REWRITE_STEPS_H
#define PM_REWRITE_STEPS_H

#include "rewrite/draft.h"

/* Without host code. What cannot end is cut out of the grammar itself, and marked as dropped. NULL
 * if that is the start symbol. */
pm_draft *pm_draft_of(pm_pool *pool, pm_grammar *grammar);

/* Direct, indirect, and hidden behind deletable symbols. */
void pm_draft_remove_left_recursion(pm_draft *draft);
void pm_draft_left_factor(pm_draft *draft);
/* Lists become right-recursive. */
void pm_draft_lower_to_bnf(pm_draft *draft);

/* `order` lists the productions to write. */
void pm_draft_write_coco(const pm_draft *draft, pm_index_list order, pm_text *out);
/* The draft must be in BNF. */
void pm_draft_write_yacc(const pm_draft *draft, pm_index_list order, const pm_source *lexer,
                         pm_text *out);

#endif
