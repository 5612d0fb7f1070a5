/* Scanners in the notation of flex and of grmtools. */
#ifndef PM_READ_LEX_LEX_H
#define PM_READ_LEX_LEX_H

#include "read/yacc/document.h"

/* Fills the lexicon of a grammar whose terminals the document has numbered, and spells those that
 * have one text. What is approximated is listed on the grammar, and gets a warning. False if the
 * file cannot be read at all. */
bool pm_read_lex(pm_grammar *grammar, const pm_yacc_document *document, const pm_source *source,
                 pm_diagnostics *diagnostics);

#endif
