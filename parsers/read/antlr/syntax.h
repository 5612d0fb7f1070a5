#ifndef PM_READ_ANTLR_SYNTAX_H
#define PM_READ_ANTLR_SYNTAX_H

#include "read/antlr/document.h"

/* NULL after the first error. */
pm_antlr_document *pm_antlr_parse(pm_pool *pool, const pm_source *source,
                                  pm_diagnostics *diagnostics);

#endif
