/* What a mode can leave to the scanner itself, which is faster at it or says more. */
#ifndef PM_READ_LEX_SHORTCUTS_H
#define PM_READ_LEX_SHORTCUTS_H

#include "read/lex/groups.h"

/* Whether it does nothing but this: yield no token, stay in its mode, and perhaps fail. */
bool pm_lex_only_skips(const pm_lex_outcome *outcome, pm_lex_failure failure);

/* The white space that the mode skips wherever a token may start. */
pm_char_set pm_lex_skipped_blanks(pm_pool *pool, const pm_lex_file *file, pm_lex_groups groups);

/* Takes out the groups that skip only `ignored`, and those that make an error of one character
 * which nothing else matches: without a rule, the scanner names the stray character. */
void pm_lex_drop_needless(pm_pool *pool, const pm_lex_file *file, pm_lex_groups *groups,
                          pm_char_set ignored);

#endif
