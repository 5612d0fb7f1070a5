/* Where the tokens of a Yacc grammar come from. */
#ifndef PM_READ_YACC_TOKENS_H
#define PM_READ_YACC_TOKENS_H

#include "read/yacc/document.h"

/* Fills the lexicon from the `.l` file. Where there is none, or it leaves most of the grammar out
 * of reach, the input is token names. */
void pm_yacc_choose_tokens(pm_grammar *grammar, const pm_yacc_document *document,
                           const pm_source *lexer, pm_diagnostics *diagnostics);

#endif
