/* Grammars in the notation of Yacc, Bison and grmtools. */
#ifndef PM_READ_YACC_READER_H
#define PM_READ_YACC_READER_H

#include "grammar/grammar.h"

/* A numbered grammar, or NULL after errors. As in Bison, nonterminals that cannot end are left out
 * with a warning, and so are the rules that use them. `lexer` is the `.l` file, or NULL; whatever
 * is wrong with it gives warnings and at worst a lexicon of token names. */
pm_grammar *pm_read_yacc(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                         pm_diagnostics *diagnostics);

#endif
