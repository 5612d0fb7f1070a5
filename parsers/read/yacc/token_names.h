/* The lexicon of a Yacc grammar that has no usable scanner. */
#ifndef PM_READ_YACC_TOKEN_NAMES_H
#define PM_READ_YACC_TOKEN_NAMES_H

#include "read/yacc/document.h"

/* Replaces the lexicon. A token is written as in the grammar, by its name or alias; a literal also
 * without its quotes. White space that is no token separates them. */
void pm_yacc_scan_token_names(pm_grammar *grammar, const pm_yacc_document *document);

#endif
