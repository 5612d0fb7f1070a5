/* What must hold of any tree that a top-down parser gives, with recovery or without. */
#ifndef TESTS_SUPPORT_TREES_H
#define TESTS_SUPPORT_TREES_H

#include "grammar/grammar.h"

/* Its subtrees nest under the start symbol, and its leaves are the input with the edits made. */
bool tree_fits_edited_input(const pm_grammar *grammar, const pm_tokens *tokens,
                            const pm_result *result);

#endif
