/* From a grammar file's text to a checked grammar. */
#ifndef PM_READ_READ_H
#define PM_READ_READ_H

#include "read/options.h"

bool pm_is_yacc_path(const char *path);
bool pm_is_antlr_path(const char *path);

/* As the path's extension or else the text shows. */
pm_notation pm_notation_of(const pm_source *source);

/* Reads a grammar in any notation, and checks the result. Returns NULL if there were errors;
 * otherwise a numbered grammar in which every production that the start symbol reaches can end,
 * and, if it is Coco/R's, none is circular. The sources must outlive it. */
pm_grammar *pm_grammar_read_with(pm_pool *pool, const pm_source *source,
                                 const pm_read_options *options, pm_diagnostics *diagnostics);

/* The same with no option but the lexer, which may be NULL. */
pm_grammar *pm_grammar_read(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                            pm_diagnostics *diagnostics);

/* The same, but productions may be circular or unable to end. */
pm_grammar *pm_grammar_read_unchecked(pm_pool *pool, const pm_source *source,
                                      const pm_source *lexer, pm_diagnostics *diagnostics);

#endif
