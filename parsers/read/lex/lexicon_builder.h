/* From a graph of modes to a grammar's lexicon. */
#ifndef PM_READ_LEX_LEXICON_BUILDER_H
#define PM_READ_LEX_LEXICON_BUILDER_H

#include "read/lex/graph.h"

/* Also spells the terminals that have one text. */
void pm_lex_build_lexicon(pm_grammar *grammar, const pm_lex_file *file, const pm_lex_graph *graph);

#endif
