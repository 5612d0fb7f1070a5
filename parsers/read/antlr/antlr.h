/* ANTLR 4 grammars. docs/antlr.md says how each construct is read. */
#ifndef PM_READ_ANTLR_ANTLR_H
#define PM_READ_ANTLR_ANTLR_H

#include "read/options.h"

/* NULL if there were errors; otherwise a numbered grammar that has not been checked. */
pm_grammar *pm_read_antlr(pm_pool *pool, const pm_source *source, const pm_read_options *options,
                          pm_diagnostics *diagnostics);

/* Whether the text starts with `grammar NAME;`, or the same for a lexer or a parser. */
bool pm_has_antlr_heading(const pm_source *source);

typedef struct pm_antlr_heading {
    bool is_lexer;
    const char *name;       /* NULL if the file has errors */
    const char *vocabulary; /* its tokenVocab, or NULL */
} pm_antlr_heading;

pm_antlr_heading pm_antlr_heading_of(pm_pool *pool, const pm_source *source);

#endif
