/* The values of 'literals' and [sets]. Errors go to the lexer. */
#ifndef PM_READ_ANTLR_LITERALS_H
#define PM_READ_ANTLR_LITERALS_H

#include "read/antlr/document.h"

pm_index_list pm_antlr_literal_value(pm_antlr_lexer *lexer, pm_antlr_token literal);

/* Fills the node's `set` and `properties`. */
void pm_antlr_read_set(pm_antlr_lexer *lexer, pm_antlr_token set, pm_antlr_node *node);

#endif
