/* The actions of grmtools, which name a token and a change of start state. */
#ifndef PM_READ_LEX_GRMTOOLS_H
#define PM_READ_LEX_GRMTOOLS_H

#include "read/lex/graph.h"

/* Its modes are the file's start states. */
pm_lex_graph *pm_lex_graph_of_grmtools(pm_pool *pool, const pm_lex_file *file,
                                       const pm_yacc_document *document);

#endif
