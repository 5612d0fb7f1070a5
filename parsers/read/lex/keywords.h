/* Keywords that an action looks up, where a scanner has one rule for all words. */
#ifndef PM_READ_LEX_KEYWORDS_H
#define PM_READ_LEX_KEYWORDS_H

#include "read/lex/effects.h"

/* Adds a literal for each token that no rule returns, that this rule's pattern could match, and
 * whose text the scanner's code, or else its alias or name, gives away. Warns if there are any. */
void pm_lex_add_keywords(pm_lex_scanner *self, uint32_t rule);

#endif
